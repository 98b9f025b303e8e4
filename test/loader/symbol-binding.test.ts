import { expect, test } from 'vitest';
import { quoted, script } from '../runtime/scripts.ts';
import { runNodeJson, runPython, withGlibc } from '../support/index.ts';

/** ctypes opens OpenSSL without deep binding, and `ssl` then shares that copy. */
const THROUGH_CTYPES = `
import ctypes, json, os, subprocess
library = ctypes.CDLL("libssl.so.3" if "OpenSSL 3" in VERSION else "libssl.so.1.1")
library.TLS_method.restype = library.SSL_CTX_new.restype = ctypes.c_void_p
assert library.SSL_CTX_new(ctypes.c_void_p(library.TLS_method()))
import hashlib, ssl
ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)  # Freeing one crosses from libssl to libcrypto.
context = ssl.create_default_context()
client = context.wrap_bio(ssl.MemoryBIO(), hello := ssl.MemoryBIO(), server_hostname="localhost")
try: client.do_handshake()
except ssl.SSLWantReadError: pass
os.environ["SET_LATE"] = "yes"
result = [ssl.OPENSSL_VERSION, ssl.get_default_verify_paths(), hello.pending, sorted(hashlib.algorithms_available),
          subprocess.getoutput("echo $SET_LATE")]
`;

withGlibc(() => {
  test("Python uses the system's OpenSSL however it is opened, and Node keeps its own", () => {
    const version = runPython('import ssl; print(ssl.OPENSSL_VERSION)').trim();
    const source = `VERSION = ${JSON.stringify(version)}${THROUGH_CTYPES}`;
    const [result, digest] = runNodeJson<[unknown, string]>(
      script(`
        py(${quoted(source)});
        const { createHash } = await import('node:crypto');
        show([value('result'), createHash('sha256').update('abc').digest('hex')]);`),
    );
    expect(result).toEqual(JSON.parse(runPython(`${source}\nprint(json.dumps(result))`)));
    expect(digest).toMatch(/^ba7816bf/);
  });
});
