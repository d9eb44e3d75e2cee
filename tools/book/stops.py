"""The values at which the book draws each lesson's sliders. Every combination costs a picture.

They are chosen so that each question beside the sliders can be answered. A slider that is not
listed gets five even stops, and every slider also stops at the lesson's own value.
"""

STOPS: dict[str, dict[str, list[float]]] = {
    "0_surveys": {"migration_velocity": [1200, 1600, 1800, 2200, 2400, 2800]},
    "1_aliasing": {"slowness": [-0.4, 0, 0.1, 0.2, 0.7], "factor": [1, 2, 6, 8]},
    "2_sparsity": {"share": [0.2, 0.6, 0.7, 0.8, 0.9], "iterations": [2, 5, 10, 20, 100]},
    # The three events have 1700, 2050 and 2500 m/s.
    "3_moveout": {"velocity": [1300, 1500, 1700, 2500, 3200], "factor": [2, 6, 10]},
    "4_seislet": {"error": [-30, -10, -3, 3, 10], "share": [0.001, 0.003, 0.1, 1]},
    # The other two events have −0.3 and 0.15 s/km.
    "5_pyramid": {"slowness": [-0.3, 0.15], "order": [1, 2, 4, 8], "noise": [1e-4, 0.02, 0.1]},
    "6_judging": {"run": [2, 4, 7, 10, 12]},
    "7_curvelets": {"curvature": [0, 0.2, 0.4, 0.6, 1.5, 2.5], "share": [0.3, 0.7]},
    "8_neighbours": {"share": [0.2, 0.5, 0.9], "jitter": [2, 5, 12]},
    "9_wiener": {"updates": [0, 1, 2, 4], "noise": [0.01, 0.1, 0.3]},
    "10_the_field": {"rank": [1, 3, 4, 6, 10]},
    "11_anisotropy": {"velocity": [1900, 2075, 2175, 2300, 2400], "S": [1.5, 2, 2.5, 3]},
    "12_operators": {"steps": [1, 2, 5, 10, 20], "epsilon": [1e-4, 0.01, 0.3, 1]},
    "13_pyramid_loop": {"turns": [1, 2, 30], "order": [2, 6], "room": [0, 100]},
}
