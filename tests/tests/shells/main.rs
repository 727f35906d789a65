//! `edclient init` in the real bash, zsh and fish.

/// Makes a module of three tests from a function that takes the shell's [`rig::Kind`].
macro_rules! in_each_shell {
    ($($test:ident),+ $(,)?) => {$(
        mod $test {
            in_each_shell!(@one $test bash Bash);
            in_each_shell!(@one $test zsh Zsh);
            in_each_shell!(@one $test fish Fish);
        }
    )+};
    (@one $test:ident $name:ident $kind:ident) => {
        #[test]
        fn $name() {
            if editd_tests::has_program(stringify!($name)) {
                super::$test(crate::rig::Kind::$kind);
            }
        }
    };
}

mod bash;
mod differential;
mod doctor;
mod faults;
mod fish;
mod functions;
mod keys;
mod recording;
mod rig;
mod upgrade;
mod zsh;
