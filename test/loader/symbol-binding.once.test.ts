/** Extension modules beside Node's own native code, and beside what the user has preloaded. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { type Failure, script } from '../runtime/scripts.ts';
import { needs, outputOf, run, runNodeJson, temporaryFolder, withGlibc } from '../support/index.ts';
import { compileLibrary, probeModule } from './native.ts';

const SHOW_PROBE = script(`py('import probe'); show(value('probe.result'))`);

const OWN_SYMBOLS = probeModule(
  `extern char **environ;
  extern size_t marked_size;
  unsigned uv_version(void) { return 7; }
  static int sees_environment(void) {
    int found = 0;
    setenv("SET_IN_C", "1", 1);
    for (char **entry = environ; entry && *entry; entry++) found += !strcmp(*entry, "SET_IN_C=1");
    return found;
  }
  static int shares_allocator(void) { free(malloc(12345)); return marked_size == 12345; }`,
  '"[iii]", sees_environment(), uv_version(), shares_allocator()',
);

const ALLOCATOR = `
#include <stddef.h>
void *__libc_malloc(size_t);
size_t marked_size;
void *malloc(size_t size) {
  if (size == 12345) marked_size = size;
  return __libc_malloc(size);
}`;

/** `std::regex` needs this facet, which is found by a number that some Nodes hold the live copy of. */
const USES_LOCALE = probeModule(
  '#include <locale>',
  `"C", std::use_facet<std::ctype<char>>(std::locale()).toupper('a')`,
);

/** Like most such libraries, it looks for the original only when it is first called. */
const WRAPPER = `
#define _GNU_SOURCE
#include <dlfcn.h>
#define ORIGINAL(type, name) ((type)dlsym(RTLD_NEXT, name))
int getppid(void) { return -ORIGINAL(int (*)(void), "getppid")(); }
double cbrt(double x) { return ORIGINAL(double (*)(double), "cbrt")(x) + 0.5; }
int getpgrp(void) { return 77; }`;

withGlibc(() => {
  needs('headers', 'compiler').test(
    "an extension keeps its own symbols, and shares the process's environment and allocator",
    ({ python, compiler }) => {
      const cwd = temporaryFolder({ 'probe.c': OWN_SYMBOLS, 'allocator.c': ALLOCATOR });
      compileLibrary(compiler, cwd, 'probe.c', [`-I${python.include}`]);
      const env = { LD_PRELOAD: compileLibrary(compiler, cwd, 'allocator.c') };
      expect(runNodeJson(SHOW_PROBE, { python, cwd, env })).toEqual([1, 7, 1]);
    },
  );

  needs('headers', 'cxx').test(
    'a C++ extension finds the facets of a locale',
    ({ python, cxx }) => {
      const cwd = temporaryFolder({ 'probe.cc': USES_LOCALE });
      compileLibrary(cxx, cwd, 'probe.cc', [`-I${python.include}`]);
      expect(runNodeJson(SHOW_PROBE, { python, cwd })).toBe('A');
    },
  );

  needs('readelf').test(
    "each variable that Node has copied is its library's too",
    ({ readelf }) => {
      const relocations = outputOf(run(readelf, ['--relocs', '--wide', process.execPath]));
      const names = Array.from(
        relocations.matchAll(/_COPY +\w+ (?!_ZT)(\w+)/g),
        ([, name]) => name,
      );
      const stale = runNodeJson(
        script(`
        py(\`if True:
          import ctypes
          address = lambda file, name: ctypes.cast(ctypes.CDLL(file)[name], ctypes.c_void_p).value
          is_stale = lambda name: address("libstdc++.so.6", name) != address(None, name)\`);
        show(value('list(filter(is_stale, ${JSON.stringify([...names, 'environ', 'tzname'])}))'));`),
      );
      expect(stale).toEqual([]);
    },
  );

  needs('headers', 'compiler').test(
    'Python and its extensions call the functions of a preloaded library, which calls the originals',
    ({ python, compiler }) => {
      const cwd = temporaryFolder({
        'probe.c': probeModule('', '"d", cbrt(8)'),
        'wrapper.c': WRAPPER,
        // One of the functions takes the version that modules ask libc for.
        versions: `GLIBC_2.${process.arch === 'x64' ? '2.5' : '17'} { getpgrp; };`,
      });
      compileLibrary(compiler, cwd, 'probe.c', [`-I${python.include}`, '-lm']);
      const flags = ['-Wl,--version-script=versions'];
      const env = { LD_PRELOAD: compileLibrary(compiler, cwd, 'wrapper.c', flags) };
      const source = script(
        `py('import os, probe'); show(value('[os.getppid(), os.getpgrp(), probe.result]'))`,
      );
      expect(runNodeJson(source, { python, cwd, env })).toEqual([-process.pid, 77, 2.5]);
    },
  );

  needs('nssWrapper').test("under libnss-wrapper, Python sees Node's user", ({ nssWrapper }) => {
    const folder = temporaryFolder({
      passwd: `app:x:${process.getuid!()}:1:App:/home/app:/bin/sh\n`,
      group: 'staff:x:1:\n',
    });
    const env = {
      LD_PRELOAD: nssWrapper,
      NSS_WRAPPER_PASSWD: join(folder, 'passwd'),
      NSS_WRAPPER_GROUP: join(folder, 'group'),
    };
    const source = script(`
      py('import grp, os, pwd');
      const pythons = value('[pwd.getpwuid(os.getuid()).pw_name, grp.getgrgid(1).gr_name]');
      show([...pythons, (await import('node:os')).userInfo().username]);`);
    expect(runNodeJson(source, { env })).toEqual(['app', 'staff', 'app']);
  });

  test.for([
    ['1', [true, true]],
    ['0', [false, false]],
  ] as const)('CPYTHON_FFI_DEEP_BINDING=%s holds for Workers too', ([setting, expected]) => {
    // A table that has been edited lies in a page that no longer comes from the file.
    const source = script(`
      const { Worker } = await import('node:worker_threads');
      py('import os, sys');
      const joining = "require('cpython-ffi').Simple.call('os', 'getpid', [])";
      await new Promise((done) => new Worker(joining, { eval: true, env: {} }).on('exit', done));
      const maps = (await import('node:fs')).readFileSync('/proc/self/smaps', 'utf8');
      show([value('bool(sys.getdlopenflags() & os.RTLD_DEEPBIND)'), maps]);`);
    const env = { CPYTHON_FFI_DEEP_BINDING: setting };
    const [isDeep, maps] = runNodeJson<[boolean, string]>(source, { env });
    // Node's symbol tables lie in the first 16 MiB of its file.
    const early = maps.matchAll(/ r-.p 00\w{6} .* (\/.*)\n[^]*?Anonymous: +(\d+)/g);
    const isEdited = [...early].some(([, file, size]) => file === process.execPath && size !== '0');
    expect([isDeep, isEdited]).toEqual(expected);
  });

  test('any other value of CPYTHON_FFI_DEEP_BINDING is refused', () => {
    const env = { CPYTHON_FFI_DEEP_BINDING: 'no' };
    expect(runNodeJson<Failure>(script('show(failure(initialize))'), { env })).toEqual({
      name: 'StartError',
      code: 'ERR_PYTHON_START',
      message: 'CPYTHON_FFI_DEEP_BINDING must be 0 or 1, but is "no".',
    });
  });
});
