name: seisinterp
channels: [conda-forge]
dependencies:
  - python=3.11
  - make
  - pip
  - pip:
      - --constraint requirements.lock
      - --editable .[notebooks,cluster,benchmark,book,develop]
