//! Going on from a result, or from a file of patterns.

use frontend::{Question, Saved, Task};
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::run::Report;
use web_sys::File;

use super::WorkbenchState;
use crate::browser::files;
use crate::result::Sequel;
use crate::widgets::Notice;
use crate::work::{self, StartFile, Work};

impl WorkbenchState {
    pub fn take_over(self, sequel: Sequel) {
        let Some(run) = self.run.get_untracked() else { return };
        let later = match sequel {
            Sequel::Edited(edited) => {
                return self.run.set(Some(if edited.record == run.record { edited } else { run }));
            }
            Sequel::Refit(later) => later,
        };
        // With the names and the marks that it has by now.
        let answer = self.inspector.ask(Task::About(Question::Save(Saved::Result)), None, Some(&run));
        spawn_local(async move {
            let json = match answer.await {
                Ok((_, json)) => json,
                Err(stop) => return self.notice.set(Some(Notice::Fault(stop.reason()))),
            };
            let start = Some(StartFile {
                name: run.file_name("result") + ".json",
                key: Some(work::keep_file(files::blob(&json, "")).key),
            });
            let mut work = Work { start, ..run.record.peek().sequel() };
            let request =
                work.request.take().filter(|_| work.has_chosen).unwrap_or_else(|| run.report.sequel());
            if let Some((source, file)) = later {
                (work.source, work.file, work.earlier) =
                    (Some(source), Some(work::keep_file(work::copy_of(file).await)), Vec::new());
            }
            run.record.change(|work| (work.request, work.has_chosen) = (None, false));
            self.go_on(work);
            self.rerun(request);
        });
    }

    /// A result brings its settings along.
    pub(super) fn start_from(self, file: File) {
        spawn_local(async move {
            let (name, file) = (file.name(), work::copy_of(file.into()).await);
            let report = files::bytes(&file).await.and_then(|json| Report::parse(&json));
            self.branch();
            self.choose(report.map_or_else(|_| self.request.get_untracked(), |report| report.sequel()));
            self.change(|work| work.start = Some(StartFile { name, key: Some(work::keep_file(file).key) }));
        });
    }
}
