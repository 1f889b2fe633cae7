-- Whose allowance each thing counts against. What is older than this counts against nobody's.
ALTER TABLE shares ADD COLUMN sender TEXT NOT NULL DEFAULT '';
ALTER TABLE blobs ADD COLUMN sender TEXT NOT NULL DEFAULT '';
CREATE INDEX shares_sender ON shares (sender, blob, size);
CREATE INDEX blobs_sender ON blobs (sender, size);
CREATE INDEX jobs_sender ON jobs (sender, size);
-- A job carries its sender's, for the worker that stores its result.
ALTER TABLE jobs ADD COLUMN allowance BIGINT NOT NULL DEFAULT 9223372036854775807;

CREATE VIEW holdings AS
SELECT sender, size FROM shares WHERE blob IS NULL
UNION ALL SELECT sender, job_parts.size FROM job_parts JOIN jobs ON job = jobs.id WHERE blob IS NULL
UNION ALL SELECT sender, size FROM blobs
UNION ALL SELECT sender, size FROM jobs;

-- So that an address is the same sender on every server, and after a restart.
ALTER TABLE quota ADD COLUMN salt TEXT NOT NULL DEFAULT '';
UPDATE quota SET salt = hex(randomblob(16));

-- It kept a job's messages apart. Workers now take jobs from this table.
ALTER TABLE jobs DROP COLUMN turn;
