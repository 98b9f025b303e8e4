// Binds Python's `mimetypes.MimeTypes` as an ordinary TypeScript class. Its users see no wrapper.
import { PyList, PyModule, type PyObject, PyTuple, scope } from 'cpython-ffi';

interface Guess {
  type: string | null;
  encoding: string | null;
}

function textOrNull(value: PyObject): string | null {
  return value.isNone ? null : value.toString();
}

class MimeTypes implements Disposable {
  readonly #object: PyObject;

  constructor() {
    // `keep()` lets the instance outlive any scope that its creator has open.
    this.#object = scope(() => PyModule.import('mimetypes').callMethod('MimeTypes')).keep();
  }

  addType(type: string, extension: string): void {
    this.#object.callMethod('add_type', [type, extension]).dispose();
  }

  guessType(url: string, { strict = true } = {}): Guess {
    return scope(() => {
      const [type, encoding] = this.#object
        .callMethod('guess_type', [url], { strict })
        .cast(PyTuple);
      return { type: textOrNull(type), encoding: textOrNull(encoding) };
    });
  }

  guessExtensions(type: string): string[] {
    return scope(() => {
      const extensions = this.#object.callMethod('guess_all_extensions', [type]).cast(PyList);
      return extensions.toArray().map(String);
    });
  }

  [Symbol.dispose](): void {
    this.#object.dispose();
  }
}

using types = new MimeTypes();
types.addType('text/x-recipe', '.recipe');

console.log(types.guessType('backup.tar.gz'));
console.log(types.guessType('soup.recipe'));
console.log(types.guessExtensions('text/html'));
