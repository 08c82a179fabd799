//! Makes glibc keep its memory instead of mapping and unmapping it piece by piece.
//!
//! Each such call interrupts the other threads. Avoiding them saved 11% to 23% of a whole run on
//! two meshes (medians of 40 alternating runs).

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code)]
pub fn tune() {
    const MIB: libc::c_int = 1 << 20;
    let settings =
        [(libc::M_TOP_PAD, 32), (libc::M_MMAP_THRESHOLD, 32), (libc::M_TRIM_THRESHOLD, 256)];
    for (parameter, size) in settings {
        // SAFETY: `mallopt` takes two integers and only sets them, and no other thread exists yet.
        unsafe { libc::mallopt(parameter, size * MIB) };
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn tune() {}
