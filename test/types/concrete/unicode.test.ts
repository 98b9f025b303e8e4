import { PyUnicode } from 'cpython-ffi';
import { expect } from 'vitest';
import { counted, define, describeCounted, fails, gives, py, wrong } from '../counted.ts';

const text = (value: string): PyUnicode => py(`"".join(list(${JSON.stringify(value)}))`, PyUnicode);

describeCounted('PyUnicode', () => {
  counted('holds any JavaScript string, and counts code points', () => {
    const made = PyUnicode.from('a\0😀\ud800');
    gives(() => [made.text, made.length, made.refcount], ['a\0😀\ud800', 4, 1]);
    gives(
      () => [made.get(2), made.get(-4), made.slice(1, 3)],
      ["PyUnicode '😀'", "PyUnicode 'a'", "PyUnicode '\\x00😀'"],
    );
    gives(
      () => [...made],
      ["PyUnicode 'a'", "PyUnicode '\\x00'", "PyUnicode '😀'", "PyUnicode '\\ud800'"],
    );
    fails(() => made.get(4), 'IndexError');
    fails(() => made.slice(0.5), /safe integer/);
    fails(() => PyUnicode.from(wrong(1)), /must be a string/);
  });

  counted("text is the characters, whatever a subclass's __str__ says", () => {
    define('class Masked(str):\n def __str__(self): return "***"');
    const [masked, hostile] = [py('Masked("secret")', PyUnicode), py('Hostile()')];
    gives(() => [masked.text, String(masked)], ['secret', '***']);
    gives(() => PyUnicode.fromObject(masked), "PyUnicode '***'");
    fails(() => PyUnicode.fromObject(hostile), 'Refused');
  });

  counted('concatenates, splits and joins', () => {
    const [words, comma, thing] = [text('a, b,c\r\nd'), text(', '), py('Thing()')];
    gives(() => comma.concat(comma), "PyUnicode ', , '");
    gives(() => words.split(), "PyList ['a,', 'b,c', 'd']");
    gives(() => words.split(comma), "PyList ['a', 'b,c\\r\\nd']");
    gives(() => words.split(',', { maxSplit: 1, fromEnd: true }), "PyList ['a, b', 'c\\r\\nd']");
    gives(() => words.splitLines(), "PyList ['a, b,c', 'd']");
    gives(() => words.splitLines({ keepEnds: true }), "PyList ['a, b,c\\r\\n', 'd']");
    gives(() => words.partition(','), "PyTuple ('a', ',', ' b,c\\r\\nd')");
    gives(() => words.partition(',', { fromEnd: true }), "PyTuple ('a, b', ',', 'c\\r\\nd')");
    gives(() => comma.join(new Set(['x', comma])), "PyUnicode 'x, , '");
    fails(() => comma.concat(thing), 'TypeError');
    fails(() => words.split(''), 'ValueError');
    fails(() => words.split(thing), 'TypeError');
    fails(() => words.partition(''), 'ValueError');
    fails(() => comma.join([comma, thing]), 'TypeError');
  });

  counted('searches from either end, within a range', () => {
    const [all, part, thing] = [text('😀abcabc'), text('bc'), py('Thing()')];
    gives(() => [all.find(part), all.findLast(part), all.find('x')], [2, 5, -1]);
    gives(() => [all.find(part, { start: 3 }), all.findLast(part, { end: -1 })], [5, 2]);
    gives(() => [all.count(part), all.count(part, { start: -2 })], [2, 1]);
    gives(
      () => [all.startsWith('😀'), all.startsWith(part), all.startsWith(part, { start: 2 })],
      [true, false, true],
    );
    gives(
      () => [all.endsWith(part), all.endsWith('😀'), all.endsWith('a', { end: 2 })],
      [true, false, true],
    );
    gives(() => [all.contains(part), all.contains('cb')], [true, false]);
    for (const method of [
      'find',
      'findLast',
      'count',
      'startsWith',
      'endsWith',
      'contains',
    ] as const) {
      fails(() => all[method](thing), 'TypeError');
    }
    fails(() => all.find(part, { start: NaN }), /safe integer/);
  });

  counted('replaces, translates and compares', () => {
    const [all, thing, table] = [text('abcabc'), py('Thing()'), py('{97: "1", 98: None}')];
    gives(
      () => [all.replace('a', 'xx'), all.replace('a', '', 1)],
      ["PyUnicode 'xxbcxxbc'", "PyUnicode 'bcabc'"],
    );
    gives(() => all.translate(table), "PyUnicode '1c1c'");
    gives(() => all.translate({ a: 'é', c: null }), "PyUnicode 'ébéb'");
    gives(() => [all.compare('abd'), all.compare(all), all.compare('ab')], [-1, 0, 1]);
    fails(() => all.replace(all, thing), 'TypeError');
    fails(() => all.translate(thing), 'TypeError');
    fails(() => all.translate({ long: 'x' }), 'ValueError');
    fails(() => all.compare(thing), 'TypeError');
  });

  counted('formats one value, several, or named ones', () => {
    const [one, two, named, thing] = [text('%r'), text('%s=%03d'), text('%(k)s'), py('Thing()')];
    gives(() => one.format(thing), "PyUnicode 'thing'");
    gives(() => two.format([thing, 7]), "PyUnicode 'thing=007'");
    gives(() => named.format({ k: thing }), "PyUnicode 'thing'");
    fails(() => two.format([thing]), 'TypeError');
    fails(() => named.format({ other: thing }), 'KeyError');
  });

  counted('interning gives one object for equal texts', () => {
    const [first, second] = [PyUnicode.from('to be interned'), PyUnicode.from('to be interned')];
    expect(first.is(second)).toBe(false);
    expect(first.intern().is(second.intern())).toBe(true);
    expect(second.refcount).toBe(1);
  });

  counted('encodes and decodes with error handlers', () => {
    const [accent, bytes, thing] = [text('né'), py('bytes([110, 233])'), py('Thing()')];
    gives(() => accent.encode(), "PyBytes b'n\\xc3\\xa9'");
    gives(() => accent.encode('ascii', 'xmlcharrefreplace'), "PyBytes b'n&#233;'");
    gives(() => PyUnicode.decode(Buffer.from('né')), "PyUnicode 'né'");
    gives(() => PyUnicode.decode(bytes, 'latin-1'), "PyUnicode 'né'");
    gives(() => PyUnicode.decode(bytes, 'utf-8', 'surrogateescape'), "PyUnicode 'n\\udce9'");
    fails(() => accent.encode('ascii'), 'UnicodeEncodeError');
    fails(() => accent.encode('no-such-codec'), 'LookupError');
    fails(() => accent.encode('ascii\0x'), /NUL/);
    fails(() => PyUnicode.decode(bytes), 'UnicodeDecodeError');
    fails(() => PyUnicode.decode(thing), 'TypeError');
  });
});
