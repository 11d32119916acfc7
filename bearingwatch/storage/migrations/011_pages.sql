-- So that the pages' lists and counts need not read every row.
CREATE INDEX alerts_by_raised ON alerts (raised_s);
CREATE INDEX alerts_unfinished ON alerts (bearing) WHERE state != 'closed' OR standing;
CREATE INDEX alerts_by_outcome ON alerts (rule, category, finding, raised_s, occurrences);
CREATE INDEX lives_by_end ON lives (end_s);
CREATE INDEX refusals_by_cause ON refusals (cause, topic);
