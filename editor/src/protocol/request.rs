//! A request on its way to the handler for its method.

use std::fmt::Display;

use lsp_server::{ErrorCode, ResponseError};
use serde_json::Value;

/// Why a request gets no result. Editors show the message.
#[derive(Debug)]
pub(crate) struct Refusal(pub(super) ResponseError);

impl Refusal {
    pub(super) fn new(code: ErrorCode, message: impl Display) -> Self {
        Self(ResponseError { code: code as i32, message: message.to_string(), data: None })
    }

    /// The request is well formed, and cannot be granted.
    pub(crate) fn because(message: impl Display) -> Self {
        Self::new(ErrorCode::RequestFailed, message)
    }
}

/// A request of the client. If no handler takes it, the client hears that the method is unknown.
pub(crate) struct Request {
    method: String,
    parameters: Value,
    outcome: Option<Result<Value, Refusal>>,
}

impl Request {
    pub(super) fn new(method: String, parameters: Value) -> Self {
        Self { method, parameters, outcome: None }
    }

    /// Answers with `handler` if this is an `R`.
    pub(crate) fn on<R: lsp_types::request::Request>(
        &mut self,
        handler: impl FnOnce(R::Params) -> Result<R::Result, Refusal>,
    ) -> &mut Self {
        if self.method == R::METHOD {
            let parameters = serde_json::from_value(self.parameters.take())
                .map_err(|cause| Refusal::new(ErrorCode::InvalidParams, cause));
            self.outcome = Some(parameters.and_then(handler).and_then(|result| {
                serde_json::to_value(result).map_err(|cause| Refusal::new(ErrorCode::InternalError, cause))
            }));
        }
        self
    }

    pub(super) fn outcome(self) -> Result<Value, Refusal> {
        let unknown = || Refusal::new(ErrorCode::MethodNotFound, format!("unknown method `{}`", self.method));
        self.outcome.unwrap_or_else(|| Err(unknown()))
    }
}
