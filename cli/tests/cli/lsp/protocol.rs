//! What both servers share: their life, malformed and unknown messages, cancellation.

use serde_json::{Value, json};

use super::client::{Client, framed};
use crate::folder::Folder;

const SERVERS: [&[&str]; 2] = [&[], &["--grammar", "g.descant"]];

fn folder() -> Folder {
    Folder::new(r#"token Name = r"[a-z]+"; skip Space = r"\s+"; pub list = "(" (Name | list)* ")";"#)
}

#[test]
fn requests_are_served_only_between_initialize_and_shutdown() {
    for arguments in SERVERS {
        let folder = folder();
        let mut client = Client::spawn(&folder, arguments);
        assert_eq!(client.refusal("shutdown", Value::Null)["code"], -32002);
        client.open("early", "(");
        let greeting =
            client.request("initialize", json!({ "capabilities": { "general": 7 }, "rootUri": "a b" }));
        assert_eq!(greeting["capabilities"]["positionEncoding"], "utf-16");
        assert_eq!(client.refusal("initialize", json!({ "capabilities": {} }))["code"], -32600);
        let early = json!({ "textDocument": { "uri": client.uri("early") } });
        assert_eq!(client.refusal("textDocument/documentSymbol", early.clone())["code"], -32803);
        client.request("shutdown", Value::Null);
        assert_eq!(client.refusal("textDocument/documentSymbol", early)["code"], -32600);
        client.notify("exit", Value::Null);
        assert_eq!(client.status(), 0);
    }
}

#[test]
fn a_server_whose_client_leaves_without_shutdown_ends_with_status_1() {
    for arguments in SERVERS {
        let folder = folder();
        let mut client = Client::start(&folder, arguments, json!({}));
        client.notify("exit", Value::Null);
        assert_eq!(client.status(), 1);
        let mut client = Client::start(&folder, arguments, json!({}));
        client.send_bytes("Content-Length: 99999999999999\r\n\r\n{");
        client.disconnect();
        assert_eq!(client.status(), 1);
    }
}

#[test]
fn unknown_and_malformed_messages_are_refused_and_the_server_goes_on() {
    for arguments in SERVERS {
        let folder = folder();
        let mut client = Client::start(&folder, arguments, json!({}));
        assert_eq!(client.refusal("no/such", json!({}))["code"], -32601);
        assert_eq!(client.refusal("textDocument/documentSymbol", json!([1]))["code"], -32602);
        let deep = "[".repeat(100_000);
        for (body, id, code) in [
            ("{ no json", Value::Null, -32700),
            ("", Value::Null, -32700),
            (&deep, Value::Null, -32700),
            (r#"["shutdown"]"#, Value::Null, -32600),
            (r#"{"id": "x", "method": 1}"#, json!("x"), -32600),
            (r#"{"id": 1.5, "method": "shutdown"}"#, json!(1.5), -32600),
        ] {
            client.send_bytes(framed(body));
            assert_eq!(client.response(&id)["error"]["code"], code, "{body}");
        }
        client.send_bytes(b"\xFF\nContent-Length: x\r\n\r\n{}");
        client.send_bytes(framed(r#"{"id": 99, "result": null}"#));
        client.notify("no/such", json!({}));
        client.notify("$/cancelRequest", json!(null));
        client.edit("never opened", (0, 0), (0, 0), "x");
        client.close("never opened");
        client.notify("textDocument/didOpen", json!({ "textDocument": 1 }));
        client.wait_for(|message| message["method"] == "window/logMessage");
        client.shut_down();
    }
}

#[test]
fn a_request_that_still_waits_can_be_cancelled() {
    for arguments in SERVERS {
        let folder = folder();
        let mut client = Client::start(&folder, arguments, json!({}));
        let parameters = json!({ "textDocument": { "uri": client.uri("a") } });
        let request = json!({ "id": "late", "method": "textDocument/documentSymbol", "params": parameters });
        let cancellation = json!({ "method": "$/cancelRequest", "params": { "id": "late" } });
        client.open("a", "(a)");
        // The two race with the server, which each round keeps busy for longer.
        let is_cancelled = (0..14).any(|round| {
            let busy = framed(
                &json!({ "id": "busy", "method": request["method"], "params": parameters }).to_string(),
            );
            client.send_bytes(
                busy.repeat(1 << round) + &framed(&request.to_string()) + &framed(&cancellation.to_string()),
            );
            client.response(&json!("late"))["error"]["code"] == -32800
        });
        assert!(is_cancelled);
        client.shut_down();
    }
}
