//! A headless Chromium, driven over its DevTools pipe with real pointer and key events.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

const FLAGS: [&str; 8] = [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
];
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Browser {
    process: Child,
    messages: Receiver<Value>,
    folder: TempDir,
    session: Option<Value>,
    calls: u64,
    /// The events since the page was opened.
    events: Vec<Value>,
}

impl Browser {
    /// One browser serves all tests in turn. It exits when its pipe closes, with the tests.
    pub fn shared() -> MutexGuard<'static, Self> {
        static BROWSER: LazyLock<Mutex<Browser>> = LazyLock::new(|| Mutex::new(Browser::start()));
        BROWSER.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn start() -> Self {
        let folder = TempDir::new_in(Path::new(env!("CARGO_TARGET_TMPDIR"))).unwrap();
        let is_root = folder.path().metadata().unwrap().uid() == 0;
        // Chromium speaks on descriptors 3 and 4, which only a shell can set up without `unsafe`.
        let mut process = Command::new("sh")
            .args(["-c", r#"chromium --user-data-dir="$0/profile" "$@" 3<&0 4>&1 </dev/null >&2; rm -rf "$0""#])
            .arg(folder.path())
            .args(FLAGS)
            .args(is_root.then_some("--no-sandbox"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let (sender, messages) = channel();
        let replies = BufReader::new(process.stdout.take().unwrap()).split(0).map_while(Result::ok);
        std::thread::spawn(move || {
            replies.map(|reply| serde_json::from_slice(&reply).unwrap()).try_for_each(|reply| sender.send(reply))
        });
        let mut browser = Self { process, messages, folder, session: None, calls: 0, events: Vec::new() };
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}))["targetId"].take();
        let session = browser.call("Target.attachToTarget", json!({"targetId": target, "flatten": true}));
        browser.session = Some(session["sessionId"].clone());
        for domain in ["Page", "Runtime", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser.call("Emulation.setFocusEmulationEnabled", json!({"enabled": true}));
        let screen = json!({"width": 1400, "height": 900, "deviceScaleFactor": 1, "mobile": false});
        browser.call("Emulation.setDeviceMetricsOverride", screen);
        browser
    }

    fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(PATIENCE).expect("no answer from `chromium`, which must be on PATH");
        assert_ne!(message["method"], "Runtime.exceptionThrown", "the page threw {message:#}");
        if message["method"].is_string() {
            self.events.push(message.clone());
        }
        message
    }

    pub fn call(&mut self, method: &str, parameters: Value) -> Value {
        self.calls += 1;
        let mut request = json!({"id": self.calls, "method": method, "params": parameters});
        self.session.iter().for_each(|session| request["sessionId"] = session.clone());
        self.process.stdin.as_mut().unwrap().write_all(format!("{request}\0").as_bytes()).unwrap();
        loop {
            let mut reply = self.receive();
            if reply["id"] == self.calls {
                assert!(reply["error"].is_null(), "{method} failed: {reply}");
                return reply["result"].take();
            }
        }
    }

    /// Saves `content` as the file `name`, and opens it.
    pub fn open(&mut self, name: &str, content: &str) {
        let path = self.folder.path().join(format!("{}-{name}", self.calls));
        std::fs::write(&path, content).unwrap();
        self.events.clear();
        let encoded: String = path
            .to_str()
            .unwrap()
            .bytes()
            .map(|byte| match byte {
                b'/' | b'.' => char::from(byte).to_string(),
                _ => format!("%{byte:02X}"),
            })
            .collect();
        self.call("Page.navigate", json!({"url": format!("file://{encoded}")}));
        while self.count("Page.loadEventFired") == 0 {
            self.receive();
        }
    }

    /// How many such events there were since the page was opened.
    pub fn count(&self, event: &str) -> usize {
        self.events.iter().filter(|message| message["method"] == event).count()
    }

    /// Runs the body of a function in the page, where `$` is `querySelector`.
    pub fn evaluate(&mut self, body: &str) -> Value {
        let expression = format!("(($) => {{ {body} }})((selector) => document.querySelector(selector))");
        let mut reply = self.call("Runtime.evaluate", json!({"expression": expression, "returnByValue": true}));
        assert!(reply["exceptionDetails"].is_null(), "{body} threw {reply:#}");
        reply["result"]["value"].take()
    }

    /// The text that the reader sees in an element.
    pub fn text(&mut self, selector: &str) -> String {
        let body = format!("const found = $({selector:?}); return found.checkVisibility() ? found.innerText : ''");
        self.evaluate(&body).as_str().unwrap().to_owned()
    }

    /// What a screen reader says of an element.
    pub fn label(&mut self, selector: &str) -> String {
        self.evaluate(&format!("return $({selector:?}).ariaLabel")).as_str().unwrap().to_owned()
    }

    /// The left, top, width and height of an element on the screen.
    pub fn bounds(&mut self, selector: &str) -> [f64; 4] {
        let body = format!(
            "const box = $({selector:?}).getBoundingClientRect(); return [box.x, box.y, box.width, box.height]"
        );
        serde_json::from_value(self.evaluate(&body)).unwrap()
    }

    fn pointer(&mut self, kind: &str, (x, y): (f64, f64), pressed: bool) {
        let button = if pressed || kind == "mouseReleased" { "left" } else { "none" };
        let event =
            json!({"type": kind, "x": x, "y": y, "button": button, "buttons": u8::from(pressed), "clickCount": 1});
        self.call("Input.dispatchMouseEvent", event);
    }

    pub fn hover(&mut self, selector: &str) -> (f64, f64) {
        self.evaluate(&format!("$({selector:?}).scrollIntoView({{block: 'nearest', inline: 'nearest'}})"));
        let [left, top, width, height] = self.bounds(selector);
        let centre = (left + width / 2.0, top + height / 2.0);
        self.pointer("mouseMoved", centre, false);
        centre
    }

    pub fn drag(&mut self, selector: &str, across: f64) {
        let (x, y) = self.hover(selector);
        self.pointer("mousePressed", (x, y), true);
        if across != 0.0 {
            self.pointer("mouseMoved", (x + across, y), true);
        }
        self.pointer("mouseReleased", (x + across, y), false);
    }

    pub fn click(&mut self, selector: &str) {
        self.drag(selector, 0.0);
    }

    /// Presses a key such as `Tab`, `+` or `Shift+ArrowLeft`.
    pub fn press(&mut self, keys: &str) {
        let (key, modifiers) = keys.strip_prefix("Shift+").map_or((keys, 0), |key| (key, 8));
        let codes = [("Tab", 9), ("Enter", 13), ("End", 35), ("Home", 36), ("ArrowLeft", 37), ("ArrowRight", 39)];
        let code = codes.iter().find(|(name, _)| *name == key).map_or(0, |(_, code)| *code);
        for kind in ["keyDown", "keyUp"] {
            let text = if key == "Enter" { "\r" } else { "" };
            let event =
                json!({"type": kind, "key": key, "text": text, "modifiers": modifiers, "windowsVirtualKeyCode": code});
            self.call("Input.dispatchKeyEvent", event);
        }
    }

    /// Replaces what a field holds, and presses Enter.
    pub fn enter(&mut self, selector: &str, text: &str) {
        self.evaluate(&format!("$({selector:?}).focus(); $({selector:?}).select()"));
        self.call("Input.insertText", json!({"text": text}));
        self.press("Enter");
    }
}
