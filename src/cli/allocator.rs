//! Settings of the system's allocator.

/// Makes glibc give a large block back to the system when it is freed.
///
/// By default it keeps blocks of up to 32 MB for the thread that freed them. With two threads that
/// adds over a third to the peak of a grammar whose networks take 10 MB each. Lookup, which frees
/// little, takes less memory with the defaults.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub(super) fn return_large_blocks() {
    /// Smaller blocks are still reused, since fresh memory costs a page fault for every 4 KB.
    const LARGE_BLOCK: libc::c_int = 2 << 20;
    // SAFETY: `mallopt` takes only integers, and changes no block that is in use.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, LARGE_BLOCK);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * LARGE_BLOCK);
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(super) fn return_large_blocks() {}
