use std::time::Duration;

/// How a process runs jobs.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Jobs")]
pub struct JobConfig {
    /// Jobs to run at once, and as many small ones beside them; 0 leaves them to separate workers
    #[arg(long, default_value_t = 2)]
    pub workers: usize,
    /// Threads for each job [default: all cores]
    #[arg(long, value_name = "N")]
    pub job_threads: Option<usize>,
    /// The longest that a job runs; it then keeps its best network
    #[arg(long, default_value_t = 900, value_name = "SECONDS")]
    pub max_job_seconds: u32,
    /// The most memory for one job
    #[arg(long, default_value_t = 4096, value_name = "MB")]
    pub max_job_memory: u32,
    /// How long an ended job is kept, such as 7d or 12h; a bare number is seconds
    #[arg(long, default_value = "7d", value_name = "TIME", value_parser = seconds_or_units)]
    pub keep_jobs: Duration,
    /// How long after its worker falls silent a job is taken over
    #[arg(long, default_value_t = 10, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..))]
    pub lease: u32,
}

impl JobConfig {
    pub(super) fn lease(&self) -> Duration {
        Duration::from_secs(self.lease.into())
    }
}

fn seconds_or_units(text: &str) -> Result<Duration, String> {
    let time = text.parse().map(Duration::from_secs).or_else(|_| humantime::parse_duration(text));
    time.map_err(|_| "give a time such as 7d, 12h, 30m or 90s".into())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_bare_number_is_seconds() {
        let seconds = |text| super::seconds_or_units(text).ok().map(|time| time.as_secs());
        assert_eq!(["7", "7d", "7 days", "1h30m"].map(seconds), [7, 604_800, 604_800, 5400].map(Some));
        assert_eq!(["-7", "7x", ""].map(seconds), [None; 3]);
    }
}
