//! The calls that only Unix has: signals, limits, usage, cores and waiting. A port replaces this file.

use std::fs::{File, Permissions};
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

/// A child that has ended, with what it used.
pub struct Ended {
    pub process: u32,
    pub status: ExitStatus,
    pub cpu_seconds: f64,
    pub peak_bytes: u64,
}

/// Ends the process without running destructors, which a thread still inside HiGHS would not survive.
pub fn exit_at_once(status: u8) -> ! {
    // SAFETY: the call takes only a number.
    unsafe { libc::_exit(status.into()) }
}

/// As [`exit_at_once`], for a guest in a program that ends by itself, such as Python. The host has
/// finished its own work by the time the handler runs.
pub fn skip_destructors_at_exit() {
    static REGISTERED: std::sync::Once = std::sync::Once::new();
    REGISTERED.call_once(|| {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        {
            unsafe extern "C" {
                fn on_exit(
                    handler: extern "C" fn(i32, *mut libc::c_void),
                    argument: *mut libc::c_void,
                ) -> i32;
            }
            extern "C" fn end(status: i32, _: *mut libc::c_void) {
                // SAFETY: a null stream stands for all, and ending at once is the point.
                unsafe {
                    libc::fflush(std::ptr::null_mut());
                    libc::_exit(status)
                }
            }
            // SAFETY: the handler ignores its argument.
            unsafe { on_exit(end, std::ptr::null_mut()) };
        }
    });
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

pub fn host_name() -> Option<String> {
    let mut name = [0u8; 256];
    // SAFETY: the buffer's length is passed with it.
    let status = unsafe { libc::gethostname(name.as_mut_ptr().cast(), name.len() - 1) };
    std::ffi::CStr::from_bytes_until_nul(&name)
        .ok()
        .filter(|_| status == 0)
        .map(|name| name.to_string_lossy().into_owned())
}

pub fn processor_name() -> Option<String> {
    let processors = std::fs::read_to_string("/proc/cpuinfo").ok()?;
    let line = processors
        .lines()
        .find(|line| line.starts_with("model name"))?;
    Some(line.split_once(':')?.1.trim().into())
}

/// What a new file allows before the user's mask is applied, if temporary files allow less.
pub fn usual_permissions() -> Option<Permissions> {
    Some(Permissions::from_mode(0o666))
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

fn cpu_seconds(usage: &libc::rusage) -> f64 {
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    seconds(usage.ru_utime) + seconds(usage.ru_stime)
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
    size_in("/proc/self/status", "VmHWM:")
}

/// A process's share of the memory in use: a page that several processes have counts once among them.
pub fn bytes_in_use(process: u32) -> Option<u64> {
    size_in(&format!("/proc/{process}/smaps_rollup"), "Pss:")
}

/// The bytes that a line such as `Pss:  120 kB` gives.
fn size_in(file: &str, key: &str) -> Option<u64> {
    let text = std::fs::read_to_string(file).ok()?;
    let value = text.lines().find_map(|line| line.strip_prefix(key))?;
    let kibibytes: u64 = value.split_whitespace().next()?.parse().ok()?;
    Some(1024 * kibibytes)
}

/// Collects this child, or any child, if it has ended.
pub fn try_reap(only: Option<u32>) -> Option<Ended> {
    let wanted = only.map_or(-1, |process| process as i32);
    let mut status = 0;
    // SAFETY: all zeros is a valid `rusage`.
    let mut usage = unsafe { std::mem::zeroed() };
    // SAFETY: both outputs outlive the call.
    let reaped = unsafe { libc::wait4(wanted, &raw mut status, libc::WNOHANG, &raw mut usage) };
    (reaped > 0).then(|| Ended {
        process: reaped as u32,
        status: ExitStatus::from_raw(status),
        cpu_seconds: cpu_seconds(&usage),
        peak_bytes: usage.ru_maxrss as u64 * 1024,
    })
}

/// The children of a process, their children and so on; none where the system does not tell.
pub fn descendants(ancestor: u32) -> Vec<u32> {
    let mut others = all_parents();
    let mut found = vec![ancestor];
    let mut visited = 0;
    while let Some(&process) = found.get(visited) {
        let children = others.extract_if(.., |(_, parent)| *parent == process);
        found.extend(children.map(|(child, _)| child));
        visited += 1;
    }
    found.split_off(1)
}

/// Every process, with its parent.
fn all_parents() -> Vec<(u32, u32)> {
    let with_parent = |entry: std::fs::DirEntry| {
        let process: u32 = entry.file_name().to_str()?.parse().ok()?;
        let stat = std::fs::read_to_string(entry.path().join("stat")).ok()?;
        // The line is `id (name) state parent …`, and the name may hold anything.
        let (_, after_name) = stat.rsplit_once(')')?;
        let parent = after_name.split_whitespace().nth(1)?.parse().ok()?;
        Some((process, parent))
    };
    let entries = std::fs::read_dir("/proc").into_iter().flatten().flatten();
    entries.filter_map(with_parent).collect()
}

/// Has this process's orphaned descendants become its children. Returns whether the system can.
pub fn adopt_orphans() -> bool {
    #[cfg(target_os = "linux")]
    // SAFETY: the call takes only numbers.
    return unsafe { libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1 as libc::c_ulong) } == 0;
    #[cfg(not(target_os = "linux"))]
    false
}

/// Makes the command's process lead a group of its own, which Ctrl-C does not reach.
pub fn start_in_own_group(command: &mut Command) {
    command.process_group(0);
}

/// Keeps the command's process from borrowing this one's memory while it starts, which would count as its peak.
pub fn start_with_own_memory(command: &mut Command) {
    // SAFETY: the hook does nothing. Having one makes the child fork.
    unsafe { command.pre_exec(|| Ok(())) };
}

/// Sets what the command's process sees as its first argument.
pub(crate) fn start_under_name(command: &mut Command, name: &str) {
    command.arg0(name);
}

/// Sends SIGTERM to the group that a child of ours leads.
pub fn ask_group_to_end(leader: u32) {
    signal_group(leader, libc::SIGTERM);
}

pub fn kill_group(leader: u32) {
    signal_group(leader, libc::SIGKILL);
}

fn signal_group(leader: u32, signal: i32) {
    // The number 0 would mean our own group.
    if leader > 0 {
        // SAFETY: sending a signal touches no memory.
        unsafe { libc::killpg(leader as i32, signal) };
    }
}

/// Kills one of the [`descendants`].
pub fn kill(process: u32) {
    // SAFETY: sending a signal touches no memory.
    unsafe { libc::kill(process as i32, libc::SIGKILL) };
}

pub fn was_killed(status: ExitStatus) -> bool {
    status.signal() == Some(libc::SIGKILL)
}

/// Takes a child's standard output and standard error, where they are piped, for [`readable`].
pub fn take_output(child: &mut Child) -> [Option<File>; 2] {
    let output = child.stdout.take().map(OwnedFd::from);
    let errors = child.stderr.take().map(OwnedFd::from);
    [output.map(File::from), errors.map(File::from)]
}

/// Waits until some of the pipes can be read without blocking, and says which. It may return before the timeout.
pub fn readable(pipes: &[&File], timeout: Duration) -> Vec<bool> {
    let request = |pipe: &&File| libc::pollfd {
        fd: pipe.as_raw_fd(),
        events: libc::POLLIN,
        revents: 0,
    };
    let mut polled: Vec<_> = pipes.iter().map(request).collect();
    let count = polled.len() as libc::nfds_t;
    let milliseconds = timeout.min(Duration::from_secs(60)).as_millis() as i32;
    // SAFETY: the array's length is passed with it.
    unsafe { libc::poll(polled.as_mut_ptr(), count, milliseconds) };
    polled.iter().map(|pipe| pipe.revents != 0).collect()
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
        let mut allowed = std::mem::zeroed();
        let mut only = std::mem::zeroed();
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
    let private = std::io::stdout().as_fd().try_clone_to_owned()?;
    // SAFETY: both descriptors are open.
    unsafe { libc::dup2(libc::STDERR_FILENO, libc::STDOUT_FILENO) };
    Ok(private.into())
}
