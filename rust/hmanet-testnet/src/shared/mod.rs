//! The tests that every protocol must pass. Each is a function of the settings to run with, which
//! panics if it fails. Three macros make `#[test]`s of them:
//!
//! ```
//! # mod toy { pub fn register() -> Result<(), hmanet::registry::RegisterError> { Ok(()) } }
//! use hmanet_testnet::variants_from;
//!
//! hmanet_testnet::property_tests!(variants_from(toy::register));
//! hmanet_testnet::chaos_tests!(variants_from(toy::register));
//! ```
//!
//! The third, [`memory_test!`](crate::memory_test), needs a file of its own.

pub mod chaos;
pub mod memory;
pub mod properties;

/// The number in an environment variable, or `default` if that is not set.
fn number_in(variable: &str, default: u32) -> u32 {
    std::env::var(variable).map_or(default, |text| {
        text.parse().unwrap_or_else(|_| panic!("{variable} must be a whole number, not '{text}'"))
    })
}

#[doc(hidden)]
#[macro_export]
macro_rules! tests_from {
    ($module:ident, $variants:expr, $($name:ident)*) => {$(
        #[test]
        fn $name() {
            $crate::shared::$module::$name(&Vec::from_iter($variants));
        }
    )*};
}

/// Defines a test for each of the [`properties`](crate::shared::properties). It takes the settings to
/// run with, as anything that can be iterated.
#[macro_export]
macro_rules! property_tests {
    ($variants:expr) => {
        $crate::tests_from!(properties, $variants,
            every_node_gets_a_role_and_a_head_in_range
            the_backbone_is_connected
            a_still_network_delivers_everything_with_no_loop
            under_change_no_packet_loops_and_every_handle_ends_once
            damaged_messages_are_survived
            the_same_inputs_give_the_same_outputs
            a_one_way_link_is_not_used_and_routes_recover_without_the_mac
            under_tuned_the_packet_that_finds_a_break_arrives_too
            timeouts_follow_the_hello_period
            data_arrives_whichever_rule_elects_the_heads
            a_destination_out_of_reach_cannot_crowd_out_another
        );
    };
}

/// Defines the test under [`chaos`](crate::shared::chaos), for these settings.
#[macro_export]
macro_rules! chaos_tests {
    ($variants:expr) => {
        $crate::tests_from!(chaos, $variants, every_packet_is_accounted_for_and_delivery_returns);
    };
}

/// Defines the test of [`memory`](crate::shared::memory), for these settings. It counts every
/// allocation of its program, so it must be the only test in its file.
#[macro_export]
macro_rules! memory_test {
    ($variants:expr) => {
        #[global_allocator]
        static HEAP: $crate::shared::memory::Heap = $crate::shared::memory::heap();

        #[test]
        fn a_run_ten_times_as_long_takes_no_more_memory() {
            let variants = Vec::from_iter($variants);
            $crate::shared::memory::a_run_ten_times_as_long_takes_no_more_memory(&HEAP, &variants);
        }
    };
}
