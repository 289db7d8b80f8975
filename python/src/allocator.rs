//! The allocator of the command, in a process that goes on after its job.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Gives back to the system what a job has freed. The allocator would do so only while it is busy again, so an
/// idle notebook would go on holding all that its last job needed.
#[expect(unsafe_code)]
pub fn release_memory() {
    // SAFETY: `mi_collect` takes no pointer, may be called on any thread, and releases only blocks that are free.
    unsafe { libmimalloc_sys::mi_collect(true) }
}
