//! The child process, the hidden `boolweave job`. Whatever a visitor sends is read and run in one, since
//! that is what makes limits on memory and time enforceable.
//!
//! `process`, `inspector` and `turns` are the parent's side. `parent`, `job` and `share` run in the child.

mod inspector;
mod job;
mod parent;
mod process;
mod protocol;
mod share;
mod turns;

use std::io::{self, Read};

pub use inspector::{Fault, Inspector};
pub use job::sweep_progress;
use parent::Parent;
pub use process::{Death, Process};
use protocol::Order;
pub use protocol::{Limits, Origin, Part, Report, Run, Signal, Spec, StartSpec, Task, Work};
pub use share::PICTURE_SIZE;
use shared::api::JobState;

use crate::dwave::deprecations;
use crate::storage::UPLOAD;

/// The memory that small work is tried in, before it joins the queue for large work.
pub const SMALL_MEGABYTES: u64 = 192;

pub fn main() -> io::Result<()> {
    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    let Order { task, limits, parts } = serde_json::from_str(&line)?;
    confine(limits)?;
    deprecations::show_with(|notice| Parent::tell(&Report::Deprecation(notice.into()), &[]));
    let read = |(name, size): (String, u64)| {
        let mut bytes = vec![0; size as usize];
        io::stdin().read_exact(&mut bytes).map(|()| (name, bytes))
    };
    let mut parts = parts.into_iter().map(read).collect::<io::Result<std::collections::HashMap<_, _>>>()?;
    let (upload, parent) = (parts.remove(UPLOAD).unwrap_or_default(), Parent::listen(parts));
    let done = |()| (JobState::Done, None);
    let ending = match task {
        Task::CheckJob(mut spec) => job::check(&mut spec, upload).map(drop).map(done),
        Task::RunJob(spec, run) => Ok(job::run(spec, run, upload, &parent)),
        Task::DescribeShare => share::describe(upload, &parent).map(done),
        Task::DrawShare => share::draw(upload, &parent).map(done),
    };
    let (state, error) = ending.unwrap_or_else(|error| (JobState::Failed, Some(error)));
    // A reader may survive a failed allocation. The parent must still learn that the limit is to blame.
    if error.as_ref().is_some_and(|error| error.contains("out of memory")) {
        return Err(io::ErrorKind::OutOfMemory.into());
    }
    Parent::tell(&Report::End { state, error }, &[]);
    Ok(())
}

#[cfg(unix)]
fn confine(limits: Limits) -> io::Result<()> {
    use rustix::process::{Resource, Rlimit, getrlimit, nice, setrlimit};
    // A core dump would hold the upload, and perhaps a token.
    let bounds = [
        (Resource::Data, Some(limits.megabytes << 20)),
        (Resource::Cpu, limits.processor_seconds),
        (Resource::Core, Some(0)),
    ];
    for (resource, bound) in bounds {
        let Rlimit { current, maximum } = getrlimit(resource);
        setrlimit(resource, Rlimit { current: bound.into_iter().chain(current).min(), maximum })?;
    }
    // If the machine or the service runs out of memory, Linux then kills this process and not the server.
    drop(std::fs::write("/proc/self/oom_score_adj", "1000"));
    nice(limits.niceness)?;
    Ok(())
}

#[cfg(not(unix))]
fn confine(_limits: Limits) -> io::Result<()> {
    Ok(())
}
