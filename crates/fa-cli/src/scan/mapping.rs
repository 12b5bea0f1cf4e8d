//! Files mapped into memory, and what happens when another program cuts one short.
//!
//! Reading a page that the file no longer has raises SIGBUS. Within [`Mapping::attempt`], the
//! read goes on over zeros and its result is thrown away. Anywhere else, as in a compiled list,
//! the run ends with a message and exit code 2.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::fs::File;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

use memmap2::Mmap;

/// Set before any mapping is overlaid with zeros. No attempt succeeds from then on.
static FAULTED: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// The address and length of the mapping that this thread is making an attempt on.
    static ATTEMPT: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

/// All of a file, for reading.
pub struct Mapping(Mmap);

impl Mapping {
    pub fn new(file: &File) -> io::Result<Self> {
        #[cfg(unix)]
        signal::install();
        // SAFETY: the bytes are only read, and a fault is handled. Nothing can stop another
        // program from writing into the file; every index taken from the bytes is checked.
        unsafe { Mmap::map(file) }.map(Self)
    }

    /// The result of `read`, unless a mapped file turned out to have lost pages.
    pub fn attempt<T>(&self, read: impl FnOnce(&[u8]) -> Option<T>) -> Option<T> {
        if FAULTED.load(Ordering::SeqCst) {
            return None;
        }
        ATTEMPT.set((self.0.as_ptr().addr(), self.0.len()));
        let result = read(&self.0);
        ATTEMPT.set((0, 0));
        result.filter(|_| !FAULTED.load(Ordering::SeqCst))
    }
}

impl AsRef<[u8]> for Mapping {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

#[cfg(unix)]
mod signal {
    use std::sync::Once;
    use std::sync::atomic::{AtomicBool, Ordering};

    use libc::{c_int, c_void, siginfo_t};

    use super::{ATTEMPT, FAULTED};

    const MESSAGE: &str = "error: the --dict file shrank, or could not be read, while in use\n  \
        help: replace it by renaming a new file over it, as `fa compile` does\n";

    pub fn install() {
        static INSTALLED: Once = Once::new();
        let handler: extern "C" fn(c_int, *mut siginfo_t, *mut c_void) = on_fault;
        // SAFETY: all zeros is a `sigaction` with an empty mask, and the handler has the
        // signature that `SA_SIGINFO` asks for.
        INSTALLED.call_once(|| unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = handler as libc::sighandler_t;
            action.sa_flags = libc::SA_SIGINFO;
            libc::sigaction(libc::SIGBUS, &action, std::ptr::null_mut());
        });
    }

    /// Takes no lock and allocates nothing: it makes only plain system calls.
    extern "C" fn on_fault(_signal: c_int, info: *mut siginfo_t, _context: *mut c_void) {
        static REPORTED: AtomicBool = AtomicBool::new(false);
        let (start, length) = ATTEMPT.get();
        // SAFETY: with `SA_SIGINFO`, the kernel passes a valid `siginfo_t`.
        let address = unsafe { (*info).si_addr() }.addr();
        if address.wrapping_sub(start) < length {
            FAULTED.store(true, Ordering::SeqCst);
            let flags = libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_FIXED;
            let place = std::ptr::without_provenance_mut(start);
            // SAFETY: the range is exactly a mapping that this thread has borrowed. It stays
            // readable, and is unmapped by its owner as before.
            if unsafe { libc::mmap(place, length, libc::PROT_READ, flags, -1, 0) } == place {
                return;
            }
        }
        // SAFETY: the pointer and the length are those of a constant.
        unsafe {
            while REPORTED.swap(true, Ordering::Relaxed) {
                libc::pause();
            }
            libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
            libc::_exit(2);
        }
    }
}
