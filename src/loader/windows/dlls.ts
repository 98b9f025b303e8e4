/** Loading Python's DLL so that it and its extensions find the DLLs that `python.exe` would. */
import type { LibraryHandle } from 'koffi';
import { isFolder } from '../files.ts';
import { builtin } from '../host.ts';
import { koffi } from '../koffi.ts';
import { windows } from './api.ts';

/** Within an installation: the folder of `python.exe` itself, and those that conda adds. */
const DLL_FOLDERS = ['', 'Library\\bin', 'Library\\mingw-w64\\bin', 'Library\\usr\\bin'];

/** Python's way to load an extension: its own folder, the added folders and the system's. */
const LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR_AND_DEFAULT_DIRS = 0x1100;

/**
 * Windows looks for a DLL beside the program, which here is `node.exe`. So the installation's
 * folders are added, as `os.add_dll_directory` adds one. They stay only if the DLL loads.
 */
export function loadPythonDll(file: string): LibraryHandle {
  const { dirname, join } = builtin('node:path');
  const cookies = DLL_FOLDERS.map((folder) => join(dirname(file), folder))
    .filter(isFolder)
    .map((folder) => windows('AddDllDirectory')(folder));
  // koffi's own search would prefer a DLL on the PATH to the installation's. It words a failure.
  windows('LoadLibraryExW')(file, null, LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR_AND_DEFAULT_DIRS);
  try {
    return koffi().load(file);
  } catch (error) {
    for (const cookie of cookies) if (cookie !== null) windows('RemoveDllDirectory')(cookie);
    throw error;
  }
}
