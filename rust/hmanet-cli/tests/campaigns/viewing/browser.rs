//! Chromium, driven over its DevTools pipe, so that clicks and keys are real ones.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

/// What a user does, and the cases. They are added to each page once it has loaded.
const SCRIPTS: &str = concat!(
    include_str!("user.js"),
    include_str!("playing.js"),
    include_str!("choosing.js"),
    include_str!("reading.js"),
);

pub struct Browser {
    process: Child,
    answers: BufReader<ChildStdout>,
    session: Option<Value>,
    calls: u64,
    _profile: TempDir,
}

impl Browser {
    /// With a window of 1366 by 650 inside, and no network.
    pub fn start() -> Self {
        let profile = tempfile::tempdir().unwrap();
        let mut command = Command::new("sh");
        // Chromium reads its commands from descriptor 3, and answers on 4.
        command.args(["-c", r#"exec chromium "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#, "sh"]);
        command.args(["--headless", "--disable-gpu", "--disable-background-networking"]);
        command.args(["--host-resolver-rules=MAP * ~NOTFOUND", "--remote-debugging-pipe"]);
        // Chromium refuses to start its sandbox as root.
        command.args((profile.path().metadata().unwrap().uid() == 0).then_some("--no-sandbox"));
        command.arg(format!("--user-data-dir={}", profile.path().display()));
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let answers = BufReader::new(process.stdout.take().unwrap());
        let mut browser = Self { process, answers, session: None, calls: 0, _profile: profile };

        let tab = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let tab = json!({ "targetId": tab["targetId"], "flatten": true });
        browser.session = Some(browser.call("Target.attachToTarget", tab)["sessionId"].take());
        let screen =
            json!({ "width": 1366, "height": 650, "deviceScaleFactor": 1, "mobile": false });
        browser.call("Emulation.setDeviceMetricsOverride", screen);
        browser.call("Emulation.setFocusEmulationEnabled", json!({ "enabled": true }));
        browser.call("Page.enable", json!({}));
        browser.call("Runtime.enable", json!({}));
        browser.call("Runtime.addBinding", json!({ "name": "askBrowser" }));
        browser
    }

    /// Loads `page` anew. `fragment` is empty, or starts with `#`.
    pub fn open(&mut self, page: &Path, fragment: &str) -> &mut Self {
        let escaped = page.to_str().unwrap().replace('%', "%25");
        // Without a new query, the browser would keep the document and change only its fragment.
        let url = format!("file://{escaped}?{}{fragment}", self.calls);
        self.send("Page.navigate", json!({ "url": url }));
        while self.receive()["method"] != "Page.loadEventFired" {}
        self.evaluate(SCRIPTS);
        self
    }

    /// The value of `script`, once it has one. It must not throw.
    pub fn evaluate(&mut self, script: &str) -> Value {
        let request = json!({ "expression": script, "awaitPromise": true, "returnByValue": true });
        let mut answer = self.call("Runtime.evaluate", request);
        let thrown = &answer["exceptionDetails"]["exception"]["description"];
        assert!(answer.get("exceptionDetails").is_none(), "{}", thrown.as_str().unwrap_or(script));
        answer["result"]["value"].take()
    }

    /// Until the answer comes, it passes on what the page's script asks of the browser.
    fn call(&mut self, method: &str, parameters: Value) -> Value {
        let id = self.send(method, parameters);
        let mut passed_on = None;
        loop {
            let mut message = self.receive();
            assert!(message.get("error").is_none(), "{message}");
            if message["id"] == id {
                return message["result"].take();
            } else if message["method"] == "Runtime.bindingCalled" {
                let (method, parameters): (String, Value) =
                    serde_json::from_str(message["params"]["payload"].as_str().unwrap()).unwrap();
                passed_on = Some(self.send(&method, parameters));
            } else if passed_on.is_some_and(|id| message["id"] == id) {
                let answer = format!("browser.answer({})", message["result"]);
                self.send("Runtime.evaluate", json!({ "expression": answer }));
            }
        }
    }

    fn send(&mut self, method: &str, parameters: Value) -> u64 {
        self.calls += 1;
        let mut message = json!({ "id": self.calls, "method": method, "params": parameters });
        if let Some(session) = &self.session {
            message["sessionId"] = session.clone();
        }
        self.process.stdin.as_ref().unwrap().write_all(format!("{message}\0").as_bytes()).unwrap();
        self.calls
    }

    /// An error in the page's own scripts fails the test.
    fn receive(&mut self) -> Value {
        let mut bytes = Vec::new();
        self.answers.read_until(0, &mut bytes).unwrap();
        assert_eq!(bytes.pop(), Some(0), "Chromium has ended");
        let message: Value = serde_json::from_slice(&bytes).unwrap();
        let is_fault = ["Runtime.exceptionThrown", "Inspector.targetCrashed"]
            .iter()
            .any(|method| message["method"] == *method);
        assert!(!is_fault, "{message}");
        message
    }
}

impl Drop for Browser {
    /// Chromium ends when its pipe closes.
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        let _ = std::io::copy(&mut self.answers, &mut std::io::sink());
        let _ = self.process.wait();
    }
}
