//! Every call that only Unix has: signals, limits, usage, cores and waiting. A port replaces this file.

use std::ffi::OsString;
use std::fs::File;
use std::os::fd::{AsRawFd, BorrowedFd};
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

/// Ends the process without running destructors, which a thread still inside HiGHS would not survive.
pub fn exit_at_once(status: u8) -> ! {
    // SAFETY: the call takes only a number.
    unsafe { libc::_exit(status.into()) }
}

/// A flag that Ctrl-C and SIGTERM set. A second Ctrl-C ends the process.
pub fn flag_on_signal() -> std::io::Result<Arc<AtomicBool>> {
    const INTERRUPTED: i32 = 128 + SIGINT;
    let flag = Arc::new(AtomicBool::new(false));
    signal_hook::flag::register_conditional_shutdown(SIGINT, INTERRUPTED, flag.clone())?;
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, flag.clone())?;
    }
    Ok(flag)
}

/// Does this on Ctrl-C or SIGTERM, and then lets the signal end the process.
pub fn before_ending_on_signal(action: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().next() {
            action();
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    Ok(())
}

/// On Linux this is still the running program after a rebuild has replaced its file.
pub fn own_program() -> std::io::Result<std::path::PathBuf> {
    if cfg!(target_os = "linux") {
        Ok("/proc/self/exe".into())
    } else {
        std::env::current_exe()
    }
}

/// The words that start the command again, where it lives in another program such as Python.
static HOST: OnceLock<Vec<OsString>> = OnceLock::new();

pub fn set_host(words: Vec<OsString>) {
    _ = HOST.set(words);
}

/// The words that start the command from a script.
pub fn own_command() -> std::io::Result<Vec<OsString>> {
    HOST.get()
        .cloned()
        .map_or_else(|| Ok(vec![std::env::current_exe()?.into()]), Ok)
}

/// How a worker is started.
const ARGUMENTS: [&str; 2] = ["taustar", "worker"];

/// Whether this process was started as a worker.
pub fn is_worker() -> bool {
    std::env::args_os().eq(ARGUMENTS)
}

/// This program, as a worker. In its own group, Ctrl-C cannot make it look crashed.
pub fn worker_command() -> std::io::Result<Command> {
    let host = HOST.get().and_then(|words| words.split_first());
    let mut command =
        Command::new(host.map_or_else(own_program, |(program, _)| Ok(program.into()))?);
    match host {
        Some((_, words)) => command.args(words),
        None => command.arg0(ARGUMENTS[0]),
    };
    command.arg(ARGUMENTS[1]).process_group(0);
    Ok(command)
}

pub fn host_name() -> Option<String> {
    let mut name = [0u8; 256];
    // SAFETY: the buffer's length is passed with it.
    let status = unsafe { libc::gethostname(name.as_mut_ptr().cast(), name.len() - 1) };
    std::ffi::CStr::from_bytes_until_nul(&name)
        .ok()
        .filter(|_| status == 0)
        .map(|name| name.to_string_lossy().into_owned())
}

/// Limits the memory that this process, and each that it starts, may write to.
/// A limit on address space would also count what runtimes merely reserve.
pub fn limit_memory(bytes: u64) {
    let mut limit = libc::rlimit {
        rlim_cur: 0,
        rlim_max: 0,
    };
    // SAFETY: both calls take one valid structure.
    unsafe {
        libc::getrlimit(libc::RLIMIT_DATA, &raw mut limit);
        limit.rlim_cur = bytes.min(limit.rlim_max);
        libc::setrlimit(libc::RLIMIT_DATA, &raw const limit);
    }
}

pub fn cpu_seconds(usage: &libc::rusage) -> f64 {
    [usage.ru_utime, usage.ru_stime]
        .iter()
        .map(|time| time.tv_sec as f64 + time.tv_usec as f64 / 1e6)
        .sum()
}

pub fn own_cpu_seconds() -> f64 {
    // SAFETY: all zeros is a valid `rusage`, which the call fills in.
    unsafe {
        let mut usage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &raw mut usage);
        cpu_seconds(&usage)
    }
}

/// Starts measuring this process's peak memory anew. Returns whether the system can.
pub fn reset_peak_memory() -> bool {
    std::fs::write("/proc/self/clear_refs", "5").is_ok()
}

pub fn own_peak_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes: u64 = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?
        .trim()
        .trim_end_matches("kB")
        .trim()
        .parse()
        .ok()?;
    Some(kibibytes * 1024)
}

/// Collects this child or any, if it has ended: its id, its status and what it used.
pub fn try_reap(only: Option<i32>) -> Option<(i32, std::process::ExitStatus, libc::rusage)> {
    // SAFETY: all zeros is a valid `rusage`, and both outputs outlive the call.
    unsafe {
        let (mut status, mut usage) = (0, std::mem::zeroed());
        let reaped = libc::wait4(
            only.unwrap_or(-1),
            &raw mut status,
            libc::WNOHANG,
            &raw mut usage,
        );
        (reaped > 0).then(|| {
            (
                reaped,
                std::os::unix::process::ExitStatusExt::from_raw(status),
                usage,
            )
        })
    }
}

/// Has this process's orphaned descendants become its children. Returns whether the system can.
pub fn adopt_orphans() -> bool {
    #[cfg(target_os = "linux")]
    // SAFETY: the call takes only numbers.
    return unsafe { libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1 as libc::c_ulong) } == 0;
    #[cfg(not(target_os = "linux"))]
    false
}

/// Signals the process group that a child of ours leads.
pub fn signal_group(leader: i32, signal: i32) {
    if leader > 0 {
        // SAFETY: sending a signal touches no memory.
        unsafe { libc::killpg(leader, signal) };
    }
}

/// Waits until some of the files can be read without blocking, and says which.
pub fn readable(files: &[BorrowedFd], timeout: Duration) -> Vec<bool> {
    let mut polled: Vec<_> = files
        .iter()
        .map(|file| libc::pollfd {
            fd: file.as_raw_fd(),
            events: libc::POLLIN,
            revents: 0,
        })
        .collect();
    // SAFETY: the array's length is passed with it.
    unsafe {
        libc::poll(
            polled.as_mut_ptr(),
            polled.len() as libc::nfds_t,
            timeout.as_millis().min(60_000) as i32,
        )
    };
    polled.iter().map(|file| file.revents != 0).collect()
}

/// A core that no other run on this machine uses, for as long as this value lives.
pub struct CoreClaim {
    /// Only one socket can have a name. Unlike a lock file, it does not depend on `TMPDIR` or on who owns it.
    _name: std::os::unix::net::UnixDatagram,
}

/// Binds this thread, and the processes that it starts, to a free core.
#[cfg(target_os = "linux")]
pub fn claim_core() -> Option<CoreClaim> {
    use std::os::linux::net::SocketAddrExt;
    use std::os::unix::net::{SocketAddr, UnixDatagram};

    let size = size_of::<libc::cpu_set_t>();
    // SAFETY: all zeros is an empty set, its size is passed with it, and each index is within it.
    unsafe {
        let (mut allowed, mut only) = (std::mem::zeroed(), std::mem::zeroed());
        libc::sched_getaffinity(0, size, &raw mut allowed);
        let (core, name) = (0..libc::CPU_SETSIZE as usize)
            .filter(|&core| libc::CPU_ISSET(core, &allowed))
            .find_map(|core| {
                let name = SocketAddr::from_abstract_name(format!("taustar-core-{core}")).ok()?;
                Some((core, UnixDatagram::bind_addr(&name).ok()?))
            })?;
        libc::CPU_SET(core, &mut only);
        libc::sched_setaffinity(0, size, &raw const only);
        Some(CoreClaim { _name: name })
    }
}

#[cfg(not(target_os = "linux"))]
pub fn claim_core() -> Option<CoreClaim> {
    None
}

/// Takes standard output for the caller, and sends what libraries print there to standard error.
pub fn take_standard_output() -> std::io::Result<File> {
    let private = std::os::fd::AsFd::as_fd(&std::io::stdout()).try_clone_to_owned()?;
    // SAFETY: both descriptors are open.
    unsafe { libc::dup2(libc::STDERR_FILENO, libc::STDOUT_FILENO) };
    Ok(private.into())
}

/// Whether a dying process's last words say that an allocation failed.
pub fn mentions_memory(last_words: &str) -> bool {
    let last_words = last_words.to_lowercase();
    let signs = [
        "memory allocation",
        "bad_alloc",
        "memoryerror",
        "out of memory",
        "cannot allocate",
        "memory exhausted",
        "foreign exception",
    ];
    signs.iter().any(|sign| last_words.contains(sign))
}

/// The end of what a process wrote, on one line.
pub fn last_words(output: &[u8]) -> String {
    let text = String::from_utf8_lossy(&output[output.len().saturating_sub(400)..]).into_owned();
    text.split(char::is_control)
        .map(str::trim)
        .filter(|part| !part.is_empty() && !part.starts_with("note: run with"))
        .collect::<Vec<_>>()
        .join(" ")
}
