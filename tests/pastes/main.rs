//! What people paste from their terminals: failures, logs, commands, anchor files, dumps, and text that is easily misread.

mod anchor_files;
mod causes;
mod commands;
#[path = "../common/mod.rs"]
mod common;
mod failures;
mod measurements;
mod misreads;

use std::sync::LazyLock;

use common::world::World;

static WORLD: LazyLock<World> = LazyLock::new(World::new);
