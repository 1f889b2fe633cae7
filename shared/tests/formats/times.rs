//! Times in the spellings of logs, grouped by the date as written.

use crate::check;

#[test]
fn an_evening_stays_on_its_date() {
    let spellings = [
        "2026-03-02T23:06:04-08:00",
        "2026-03-02T23:06:04.123456+0530",
        "2026-03-02 23:06:04+00",
        "2026/03/02 11:06:04 PM EST",
        "2026-03-02T23:06Z",
        "2026-03-02 23:06:04,123",
        "02/Mar/2026:23:24:40 +0000",
        "[02/Mar/2026:23:24:40 -0700]",
        "Mon, 02 Mar 2026 23:06:04 GMT",
        "Mon Mar 02 2026 23:06:04 GMT+0100 (Central European Time)",
        "Mon Mar  2 23:06:04 2026",
        "2026/03/02 11:06:04 pm GMT-5",
        "2026-03-02 23:06:04 America/New_York",
        "20260302T230604Z",
        "46083.9625",
    ];
    for time in spellings {
        let log = format!("who\ttime\nann\t{time}\nbo\t{time}\n");
        let by = |width: &str| format!(r#""bins": [{{"column": "time", "width": {width}}}]"#);
        check(&[
            (&log, &by("86400"), "2x1 11 / ann|bo / 2026-03-02"),
            (&log, &by("\"hour\""), "2x1 11 / ann|bo / 23:00"),
        ]);
    }
}

#[test]
fn clocks_and_what_only_looks_like_one() {
    let hourly = r#""bins": [{"column": "time", "width": 3600}]"#;
    check(&[
        (
            "who;time\nann;07:06:04,123\nann;07:59:00,001\nbo;08:00:00,000\n",
            hourly,
            "2x2 1001 / ann|bo / 07:00:00|08:00:00",
        ),
        (
            "who,slot\nann,09:00-11:00\nbo,09:00-10:00\nann,09:00-10:00\n",
            "",
            "2x2 1101 / ann|bo / 09:00-11:00|09:00-10:00",
        ),
        // Seconds of one day, though a spreadsheet's dates have such numbers.
        ("who,time\nann,31220\nbo,40000\nann,31240\n", hourly, "2x2 1001 / ann|bo / 28800|39600"),
    ]);
}
