-- Under a backlog, new readings wait here for a few seconds. See readings.py.
CREATE TABLE reading_journal AS SELECT * FROM readings WHERE 0;
