// gdb or lldb, through the toolchain's script that teaches it Rust's types.
import path from 'node:path';
import { findOnPath } from '../../util/files.js';
import { type Debugger, GDB_OR_LLDB, nativeSession } from '../debugger.js';

export const rustDebugger: Debugger = async (session) => {
  const [plain = ''] = await session.tools.find(GDB_OR_LLDB);
  const launch = nativeSession(session, [findOnPath(`rust-${path.basename(plain)}`) ?? plain]);
  const { toolchain } = session.loaded.settings;
  return toolchain ? { ...launch, env: { ...launch.env, RUSTUP_TOOLCHAIN: toolchain } } : launch;
};
