//! Finds Yosys and ABC, and runs a tool under a time limit.

use std::{
    env,
    io::{self, BufRead, BufReader},
    ops::ControlFlow,
    path::PathBuf,
    process::{Child, Command, ExitStatus},
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::{Duration, Instant},
};

use lm12xx_verilator::{ProcessGroup, installed_in_checkout, start_tool, which};

use crate::Error;

const POLL: Duration = Duration::from_millis(20);

/// The program that `variable` names, if it is set.
fn named_by(variable: &str) -> Result<Option<PathBuf>, String> {
    let name = env::var_os(variable).filter(|name| !name.is_empty());
    let found = name.map(|name| {
        which(&name).ok_or_else(|| format!("{variable} is {}, not a program", name.display()))
    });
    found.transpose()
}

/// Every Yosys that may be used, in the order to try them. There is at least one.
pub(crate) fn every_yosys() -> Result<Vec<PathBuf>, Error> {
    if let Some(named) = named_by("LM12XX_YOSYS").map_err(Error::NoYosys)? {
        return Ok(vec![named]);
    }
    let found = [
        which("yosys".as_ref()).or_else(|| installed_in_checkout("bin/yosys")),
        installed_in_checkout("yosys-current/bin/yosys"),
    ];
    let found: Vec<_> = found.into_iter().flatten().collect();
    match found.is_empty() {
        true => Err(Error::NoYosys("it is not on PATH".into())),
        false => Ok(found),
    }
}

/// A command that starts ABC: the one in `LM12XX_ABC`, or the one that came with Yosys.
pub fn abc() -> Result<Command, Error> {
    if let Some(named) = named_by("LM12XX_ABC").map_err(Error::NoAbc)? {
        return Ok(Command::new(named));
    }
    let beside = every_yosys()?.into_iter();
    let beside = beside.map(|yosys| yosys.with_file_name("yosys-abc"));
    let mut names = beside.chain(["yosys-abc", "berkeley-abc"].map(PathBuf::from));
    let found = names.find_map(|name| which(name.as_os_str()));
    let missing = || Error::NoAbc("there is no yosys-abc beside Yosys or on PATH".into());
    found.map(Command::new).ok_or_else(missing)
}

/// Fails if Yosys or ABC is missing.
pub fn find_tools() -> Result<(), Error> {
    every_yosys()?;
    abc().map(drop)
}

/// How a tool's run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ended {
    /// By itself.
    Exited(ExitStatus),
    /// At the deadline, or because its watcher asked.
    Stopped,
}

/// A child that does not outlive its owner.
struct Running((Child, ProcessGroup));

impl Drop for Running {
    fn drop(&mut self) {
        let (child, _) = &mut self.0;
        let _ = child.kill();
        let _ = child.wait();
    }
}

/// Runs a tool until it ends, the deadline passes, `watch` breaks or Ctrl-C is pressed.
///
/// `watch` gets each line of the tool's output and errors, and `None` after 20 ms without one.
pub fn run(
    mut command: Command,
    deadline: Instant,
    mut watch: impl FnMut(Option<&str>) -> ControlFlow<()>,
) -> Result<Ended, Error> {
    let program = command.get_program().display().to_string();
    let failed = |error: io::Error| Error::Tool(format!("cannot run {program}: {error}"));
    let (reader, writer) = io::pipe().map_err(failed)?;
    command.stdout(writer.try_clone().map_err(failed)?);
    command.stderr(writer);
    let Running((child, _)) = &mut Running(start_tool(&mut command).map_err(failed)?);
    // The command holds the pipe open.
    drop(command);

    let (sender, lines) = mpsc::channel();
    thread::spawn(move || {
        let mut lines = BufReader::new(reader).split(b'\n').map_while(Result::ok);
        lines.try_for_each(|line| sender.send(String::from_utf8_lossy(&line).into_owned()))
    });
    loop {
        let (line, status) = match lines.recv_timeout(POLL) {
            Ok(line) => (Some(line), None),
            Err(RecvTimeoutError::Timeout) => (None, None),
            Err(RecvTimeoutError::Disconnected) => {
                thread::sleep(Duration::from_millis(1));
                (None, child.try_wait().map_err(failed)?)
            }
        };
        // An interruption kills the tool, so this comes before a look at its status.
        if lm12xx_bench::interrupted() {
            return Err(Error::Interrupted);
        }
        if let Some(status) = status {
            return Ok(Ended::Exited(status));
        }
        if watch(line.as_deref()).is_break() || Instant::now() >= deadline {
            return Ok(Ended::Stopped);
        }
    }
}

/// As [`run`], and gives all that the tool wrote.
pub(crate) fn output(command: Command, deadline: Instant) -> Result<(Ended, String), Error> {
    let mut text = String::new();
    let ended = run(command, deadline, |line| {
        text.extend(line.into_iter().flat_map(|line| [line, "\n"]));
        ControlFlow::Continue(())
    })?;
    Ok((ended, text))
}
