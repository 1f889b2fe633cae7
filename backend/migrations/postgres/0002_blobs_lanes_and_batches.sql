-- Whatever is too large to handle at once is a blob, kept in pieces.
CREATE TABLE blobs (
    id TEXT PRIMARY KEY,
    size BIGINT NOT NULL,
    -- Until then it is kept even if nothing refers to it. -1 once it is being erased.
    held_until BIGINT NOT NULL
);
CREATE TABLE pieces (
    blob TEXT NOT NULL REFERENCES blobs (id),
    position BIGINT NOT NULL,
    bytes BYTEA NOT NULL,
    PRIMARY KEY (blob, position)
);

-- A row with a blob has no bytes of its own.
ALTER TABLE shares ADD COLUMN blob TEXT;
ALTER TABLE job_parts ADD COLUMN blob TEXT;
DROP INDEX shares_size;
DROP INDEX job_parts_size;
CREATE INDEX shares_blob ON shares (blob, size);
CREATE INDEX job_parts_blob ON job_parts (blob, size);

-- 'quick' or 'long' names its queue. A sweep that is 'split' is on none, and its batches run in its place.
ALTER TABLE jobs ADD COLUMN lane TEXT NOT NULL DEFAULT 'long';
-- Counts the times that it went back on the queue.
ALTER TABLE jobs ADD COLUMN turn BIGINT NOT NULL DEFAULT 0;
-- Tells senders apart, and the jobs that the same one already had under way.
ALTER TABLE jobs ADD COLUMN sender TEXT NOT NULL DEFAULT '';
ALTER TABLE jobs ADD COLUMN siblings BIGINT NOT NULL DEFAULT 0;
ALTER TABLE jobs ADD COLUMN crashes BIGINT NOT NULL DEFAULT 0;
-- What the row itself is charged against the quota.
ALTER TABLE jobs ADD COLUMN size BIGINT NOT NULL DEFAULT 0;
-- For a batch: its sweep, its trials, and the milliseconds that it ran.
ALTER TABLE jobs ADD COLUMN sweep TEXT REFERENCES jobs (id) ON DELETE CASCADE;
ALTER TABLE jobs ADD COLUMN first_trial BIGINT NOT NULL DEFAULT 0;
ALTER TABLE jobs ADD COLUMN trials BIGINT NOT NULL DEFAULT 0;
ALTER TABLE jobs ADD COLUMN spent BIGINT NOT NULL DEFAULT 0;
CREATE INDEX jobs_sweep ON jobs (sweep, size);

-- One row. Whatever adds to the storage locks it, so that two additions cannot take the same room.
CREATE TABLE quota (
    bytes BIGINT NOT NULL,
    -- Written to find out whether a full disk has room again.
    probe BYTEA
);
INSERT INTO quota (bytes) VALUES (9223372036854775807);

DROP VIEW stored;
CREATE VIEW stored AS
SELECT CAST((SELECT COALESCE(SUM(size), 0) FROM shares WHERE blob IS NULL)
    + (SELECT COALESCE(SUM(size), 0) FROM job_parts WHERE blob IS NULL)
    + (SELECT COALESCE(SUM(size), 0) FROM blobs)
    + (SELECT COALESCE(SUM(size), 0) FROM jobs) AS BIGINT) AS bytes;
