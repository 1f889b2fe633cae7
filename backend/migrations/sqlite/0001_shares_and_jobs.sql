-- Times are milliseconds since 1970, by the database's clock, so that machines need not agree.
CREATE VIEW clock AS SELECT CAST(unixepoch('subsec') * 1000 AS INTEGER) AS now;

CREATE TABLE shares (
    id TEXT PRIMARY KEY,
    delete_key_hash TEXT NOT NULL,
    title TEXT NOT NULL,
    summary TEXT NOT NULL,
    created BIGINT NOT NULL,
    size BIGINT NOT NULL,
    document BLOB NOT NULL
);
CREATE INDEX shares_size ON shares (size);

CREATE TABLE jobs (
    id TEXT PRIMARY KEY,
    state TEXT NOT NULL,
    spec TEXT NOT NULL,
    on_visitor_token BIGINT NOT NULL,
    cancel_asked BIGINT NOT NULL DEFAULT 0,
    -- Who may write to a running job, and until when without renewing.
    owner TEXT,
    lease BIGINT NOT NULL,
    progress TEXT,
    error TEXT,
    changed BIGINT NOT NULL
);
CREATE INDEX jobs_state ON jobs (state, lease);

-- A job's upload, its result, and its journal of D-Wave calls.
CREATE TABLE job_parts (
    job TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    size BIGINT NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (job, name)
);
CREATE INDEX job_parts_size ON job_parts (size);

CREATE VIEW stored AS
SELECT (SELECT COALESCE(SUM(size), 0) FROM shares) + (SELECT COALESCE(SUM(size), 0) FROM job_parts) AS bytes;
