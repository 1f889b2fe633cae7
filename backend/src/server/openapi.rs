//! The parts of the OpenAPI document that no handler's types give.

use std::collections::BTreeMap;

use shared::api::Problem;
use utoipa::openapi::{Content, Ref, RefOr, Response, ResponseBuilder};
use utoipa::{IntoResponses, OpenApi, ToSchema};

#[derive(OpenApi)]
#[openapi(
    info(title = "Boolweave", description = "Shares and jobs for Boolean tensor networks."),
    components(schemas(Problem))
)]
pub(super) struct Api;

/// Any refusal.
pub(super) struct Refused;

impl IntoResponses for Refused {
    fn responses() -> BTreeMap<String, RefOr<Response>> {
        let response = |description| {
            ResponseBuilder::new()
                .description(description)
                .content("application/json", Content::new(Some(Ref::from_schema_name("Problem"))))
                .into()
        };
        BTreeMap::from([
            ("4XX".into(), response("The request is refused")),
            ("5XX".into(), response("The storage is full, or a service is out of reach")),
        ])
    }
}

/// A result. Its other fields are described in docs/result-format-and-api.md.
#[derive(ToSchema)]
#[schema(example = json!({"format": 1, "errors": 0, "network": {"modes": ["i0", "i1"], "nodes": [
    {"indices": ["i0", "r0"], "shape": [2, 1], "bits": "gA=="}, {"indices": ["r0", "i1"], "shape": [1, 2], "bits": "wA=="}]}}))]
#[expect(dead_code, reason = "only its schema is used")]
pub(super) struct Document {
    #[schema(minimum = 1, maximum = 2)]
    format: u32,
    title: Option<String>,
    errors: u64,
    network: Network,
    #[schema(value_type = Option<Object>)]
    qpu: (),
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "only its schema is used")]
struct Network {
    modes: Vec<String>,
    nodes: Vec<Node>,
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "only its schema is used")]
struct Node {
    indices: Vec<String>,
    shape: Vec<usize>,
    /// Base64 of the cells in row-major order, packed as `numpy.packbits` does.
    bits: String,
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "only its schema is used")]
pub(super) struct JobForm {
    #[schema(value_type = Option<String>, format = Binary)]
    file: (),
    /// In place of `file`: a result that includes its data.
    #[schema(value_type = Option<String>, format = Binary)]
    result: (),
    /// In place of `file`: the id of a sample, such as `adder`.
    sample: Option<String>,
    /// JSON, such as `{"aim": "auto"}`, `{"network": "cp", "rank": 10, "weight": 4}` or `{"network": "cp", "rank": "exact"}`.
    settings: Option<String>,
    /// A result, or a CSV of patterns, to begin from. Settings that are not given are then the result's.
    #[schema(format = Binary)]
    start: Option<String>,
    /// JSON: an experiment to run, in place of `settings`.
    sweep: Option<String>,
    /// JSON: a recipe of reading options.
    reading: Option<String>,
    dwave_solver: Option<String>,
}
