"""Which trace lies where, and which are missing: functions of header columns, with no file."""
