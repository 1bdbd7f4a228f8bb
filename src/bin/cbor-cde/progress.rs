//! A line on standard error that shows how long work is getting on.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// Work that ends sooner shows nothing.
const INTERVAL: Duration = Duration::from_millis(500);

/// Dropping it wipes the line.
pub struct Progress {
    read: Arc<AtomicU64>,
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub fn start(size: Option<u64>, is_wanted: bool) -> Self {
        let read = Arc::new(AtomicU64::new(0));
        let painter = (is_wanted && io::stderr().is_terminal()).then(|| {
            let (read, (stop, stopped)) = (Arc::clone(&read), mpsc::channel());
            let paint = move || {
                let (start, mut width) = (Instant::now(), 0);
                while stopped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                    let line = describe(read.load(Ordering::Relaxed), size, start.elapsed());
                    width = line.len().max(width);
                    let _ = write!(io::stderr(), "\r{line:width$}");
                }
                if width > 0 {
                    let _ = write!(io::stderr(), "\r{:width$}\r", "");
                }
            };
            (stop, thread::spawn(paint))
        });
        Self { read, painter }
    }

    pub fn advance(&self, bytes: usize) {
        self.read.fetch_add(bytes as u64, Ordering::Relaxed);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, painter)) = self.painter.take() {
            drop(stop);
            let _ = painter.join();
        }
    }
}

fn describe(read: u64, size: Option<u64>, elapsed: Duration) -> String {
    let share =
        size.map_or(String::new(), |size| format!(" ({}%)", read.saturating_mul(100) / size));
    format!("{} MiB read{share}, {} s", read >> 20, elapsed.as_secs())
}
