//! The same functions under the names that `lm12xx_dpi_pkg.sv` imports.
//!
//! A simulator declares its imports to C with `void *` for a model. With the names of `lm12xx.h`,
//! no file could include both headers.

use std::ffi::{c_char, c_int};

use crate::{Instance, exports};

macro_rules! aliases {
    ($($alias:ident = $function:ident($($name:ident: $type:ty),*) -> $result:ty;)*) => {$(
        #[unsafe(no_mangle)]
        #[allow(unused_unsafe, reason = "only the functions that take a string are unsafe")]
        unsafe extern "C" fn $alias($($name: $type),*) -> $result {
            // SAFETY: the caller keeps the contract of the function itself.
            unsafe { exports::$function($($name),*) }
        }
    )*};
}

aliases! {
    lm12xx_dpi_strerror = lm12xx_strerror(error: c_int) -> *const c_char;
    lm12xx_dpi_new = lm12xx_new(chip: *const c_char) -> Option<Box<Instance>>;
    lm12xx_dpi_free = lm12xx_free(model: Option<Box<Instance>>) -> ();
    lm12xx_dpi_port_count = lm12xx_port_count(model: Option<&Instance>) -> c_int;
    lm12xx_dpi_find_port = lm12xx_find_port(model: Option<&Instance>, name: *const c_char) -> c_int;
    lm12xx_dpi_port_name = lm12xx_port_name(model: Option<&Instance>, port: c_int) -> *const c_char;
    lm12xx_dpi_set = lm12xx_set(model: Option<&mut Instance>, port: c_int, value: c_int) -> c_int;
    lm12xx_dpi_run = lm12xx_run(model: Option<&mut Instance>, cycles: u64) -> c_int;
    lm12xx_dpi_get = lm12xx_get(model: Option<&Instance>, port: c_int) -> c_int;
    lm12xx_dpi_register = lm12xx_register(model: Option<&Instance>, address: c_int) -> c_int;
}
