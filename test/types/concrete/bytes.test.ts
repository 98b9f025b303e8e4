import { type PyAnyBytes, PyByteArray, PyBytes } from 'cpython-ffi';
import { counted, describeCounted, fails, gives, py, wrong } from '../counted.ts';

const b = (text: string): Buffer => Buffer.from(text, 'latin1');

const KINDS = [
  { Class: PyBytes, type: 'bytes', repr: (text: string) => `b'${text}'` },
  { Class: PyByteArray, type: 'bytearray', repr: (text: string) => `bytearray(b'${text}')` },
];

for (const { Class, type, repr } of KINDS) {
  const make = (text: string): PyAnyBytes => py<PyAnyBytes>(`${type}("${text}", "latin-1")`, Class);
  const one = (text: string): string => `${Class.name} ${repr(text)}`;
  const list = (...texts: string[]): string => `PyList [${texts.map(repr).join(', ')}]`;

  describeCounted(Class.name, () => {
    counted('copies any binary data', () => {
      const memory = new Uint8Array([97, 0, 98, 99]).buffer;
      const [numbers, hostile] = [py('[97, 98]'), py('Hostile()')];
      gives(() => Class.from(memory), one('a\\x00bc'));
      gives(() => Class.from(new Uint16Array(memory, 2)), one('bc'));
      gives(() => Class.from(new DataView(memory, 1, 2)), one('\\x00b'));
      gives(() => Class.from(new SharedArrayBuffer(1)), one('\\x00'));
      gives(() => Class.from(numbers), one('ab'));
      fails(() => Class.from(hostile), 'Refused');
      fails(() => Class.from(wrong('text')), /TypeError.*a string/);
    });

    counted('is not misled about how much memory there is', () => {
      const boastful = Object.defineProperties(new Uint8Array([97]), {
        length: { value: 1e9 },
        byteLength: { value: 1e9 },
      });
      gives(() => Class.from(boastful), one('a'));
      const detached = new Uint8Array(8);
      structuredClone(detached, { transfer: [detached.buffer] });
      fails(() => Class.from(detached), /detached/);
    });

    counted('gives its bytes', () => {
      const bytes = make('a\\0\\xff');
      gives(() => [bytes.length, bytes.get(-1), bytes.toBuffer()], [3, 255, b('a\0\xff')]);
      gives(() => bytes.slice(-2), one('\\x00\\xff'));
      gives(() => [...bytes], ['PyLong 97', 'PyLong 0', 'PyLong 255']);
      const empty = make('');
      gives(() => empty.toBuffer(), b(''));
      fails(() => bytes.get(3), 'IndexError');
      fails(() => bytes.slice(wrong('1')), /must be a number/);
    });

    counted('concatenates, splits and joins', () => {
      const [all, comma, thing] = [make('a,,b c\\nd'), make(',,'), py('Thing()')];
      gives(() => comma.concat(b('!')), one(',,!'));
      gives(() => all.split(), list('a,,b', 'c', 'd'));
      gives(() => all.split(b(','), { maxSplit: 1, fromEnd: true }), list('a,', 'b c\\nd'));
      gives(() => all.splitLines({ keepEnds: true }), list('a,,b c\\n', 'd'));
      gives(
        () => all.partition(b(' ')),
        `PyTuple (${['a,,b', ' ', 'c\\nd'].map(repr).join(', ')})`,
      );
      gives(() => comma.join([b('x'), comma]), one('x,,,,'));
      const parts = py('[b"x", b"y"]');
      gives(() => comma.join(parts), one('x,,y'));
      fails(() => comma.concat(thing), 'TypeError');
      fails(() => all.split(b('')), 'ValueError');
      fails(() => all.partition(thing), 'TypeError');
      fails(() => comma.join([comma, thing]), 'TypeError');
      fails(() => comma.join([comma, wrong('text')]), /a string/);
    });

    counted('searches and compares', () => {
      const [all, part, thing] = [make('abcabc'), make('bc'), py('Thing()')];
      gives(() => [all.find(part), all.findLast(b('bc')), all.find(part, { end: 2 })], [1, 4, -1]);
      gives(
        () => [all.count(part), all.startsWith(part, { start: 1 }), all.endsWith(b('a'))],
        [2, true, false],
      );
      gives(() => [all.contains(b('ca')), all.contains(97), all.contains(0)], [true, true, false]);
      gives(() => [all.compare(part), all.compare(all), all.compare(b('a'))], [-1, 0, 1]);
      const methods = [
        'find',
        'findLast',
        'count',
        'startsWith',
        'endsWith',
        'contains',
        'compare',
      ] as const;
      for (const method of methods) fails(() => all[method](thing), 'TypeError');
    });

    counted('replaces, translates, formats and decodes', () => {
      const [all, template, thing] = [make('ab\\xe9a'), make('%d:%r'), py('Thing()')];
      const next = Uint8Array.from({ length: 256 }, (_, byte) => byte + 1);
      gives(() => all.replace(b('a'), b('--'), 1), one('--b\\xe9a'));
      gives(
        () => [all.translate(next), all.translate(null, b('a'))],
        [one('bc\\xeab'), one('b\\xe9')],
      );
      gives(() => template.format([1, thing]), one('1:thing'));
      gives(
        () => [all.decode('latin-1'), all.decode('utf-8', 'ignore')],
        ["PyUnicode 'abéa'", "PyUnicode 'aba'"],
      );
      fails(() => all.replace(all, thing), 'TypeError');
      fails(() => all.translate(b('short')), 'ValueError');
      fails(() => template.format(thing), 'TypeError');
      fails(() => all.decode(), 'UnicodeDecodeError');
    });
  });
}

describeCounted('a bytearray changes in place', () => {
  counted('by item, by extension and by resizing, which adds zeros', () => {
    const array = py('bytearray(b"abcdef")', PyByteArray);
    gives(
      () => [array.resize(1), array.resize(3), array.set(-1, 122), array.extend(b('!'))].length,
      4,
    );
    gives(() => array.toBuffer(), b('a\0z!'));
    gives(() => PyByteArray.allocate(2), "PyByteArray bytearray(b'\\x00\\x00')");
    fails(() => array.set(0, 256), 'ValueError');
    fails(() => array.resize(-1), /cannot be negative/);
    fails(() => array.resize(2 ** 52), 'MemoryError');
    fails(() => PyByteArray.allocate(1.5), /safe integer/);
  });

  counted('but keeps its length while it is exported', () => {
    const array = py('(view := memoryview(bytearray(4))).obj', PyByteArray);
    fails(() => array.resize(1), 'BufferError');
    fails(() => array.resize(100), 'BufferError');
    fails(() => array.extend(b('x')), 'BufferError');
  });
});
