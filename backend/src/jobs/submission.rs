//! Taking a job in.

use std::net::IpAddr;
use std::sync::Arc;

use secrecy::SecretString;
use shared::run::{Request, SolverKind};

use super::attempt::QUICK;
use super::{Jobs, sweeps};
use crate::child::{Fault, Spec, Task, Work};
use crate::secret::unguessable;
use crate::storage::{self, Allowance, Content, Lane, NewJob};

pub struct Sender {
    pub address: IpAddr,
    pub allowance: Allowance,
    pub token: Option<SecretString>,
    /// The most jobs that may be under way: in all, and from this address.
    pub most: [u32; 2],
}

/// Why a job was not taken.
#[derive(Debug, thiserror::Error)]
pub enum Rejection {
    #[error("the server is running as many jobs on visitors' tokens as it can; try again in a minute")]
    Busy,
    #[error(transparent)]
    Upload(#[from] Fault),
    #[error(transparent)]
    Storage(#[from] storage::Error),
}

impl Jobs {
    /// Checks a job and stores it. Once this returns its id, the job survives a crash.
    pub async fn submit(
        self: &Arc<Self>,
        spec: Spec,
        upload: &Content,
        sender: Sender,
    ) -> Result<String, Rejection> {
        let findings = self.inspector.inspect(sender.address, Task::CheckJob(spec.clone()), upload).await;
        findings.outcome?;
        if sender.token.is_some() && self.visitors.available_permits() == 0 {
            return Err(Rejection::Busy);
        }
        let id = unguessable();
        let job = NewJob {
            id: &id,
            spec: &serde_json::to_string(&spec).expect("settings have only string keys"),
            upload,
            on_visitor_token: sender.token.is_some(),
            lane: if findings.is_small && may_be_quick(&spec.work) { Lane::Quick } else { Lane::Long },
            batches: sweeps::batches(&spec.work),
            allowance: &sender.allowance,
            most: sender.most,
        };
        self.storage.add_job(job).await?;
        if let Some(token) = sender.token {
            self.run_on_token(&id, token).await?;
        }
        Ok(id)
    }

    /// Runs a job here and now: a visitor's token never leaves this process's memory, so no other
    /// worker could. False if the job is not waiting for one.
    pub async fn run_on_token(self: &Arc<Self>, id: &str, token: SecretString) -> Result<bool, Rejection> {
        let permit = self.visitors.clone().try_acquire_owned().map_err(|_| Rejection::Busy)?;
        let claim = self.storage.claim_for_visitor(id, self.config.lease());
        let (Some(lease), jobs) = (claim.await?, self.clone()) else { return Ok(false) };
        tokio::spawn(async move {
            jobs.supervise(lease, Lane::Long, Some(token)).await;
            drop(permit);
        });
        Ok(true)
    }
}

fn may_be_quick(work: &Work) -> bool {
    let Work::Decompose(Request { settings, .. }) = work else { return false };
    settings.solver != SolverKind::Dwave
        && settings.time_limit.is_none_or(|limit| limit < QUICK.as_secs_f64())
}
