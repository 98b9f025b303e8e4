/** Claims about the private structs that src/types/heap and shared memory read and write in place. */
import { PyMemoryView, Python, type PyObject } from '../../src/entries/index.ts';
import { library } from '../../src/loader/library.ts';
import { keyOf, offsetIn, WINDOW_SIZE, windowAt } from '../../src/loader/memory-views.ts';
import { entries, findEntries } from '../../src/types/heap/dict.ts';
import type { HeapLayout } from '../../src/types/heap/layout.ts';
import { integerAt } from '../../src/types/heap/numbers.ts';
import { textAt, textWidthAt } from '../../src/types/heap/text.ts';
import { type Claim, equals } from './claims.ts';

/** The internal headers that declare those structs. Older versions keep them in their C files. */
export function heapHeaders(): string[] {
  const { minor } = library();
  return [
    ...(minor >= 10 ? ['pycore_moduleobject.h'] : []),
    ...(minor >= 11 ? ['pycore_dict.h'] : []),
  ];
}

/** A claim holds only an address, so its wrapper must be kept from the garbage collector. */
const named = new Set<PyObject>();

function as(type: string, object: PyObject): string {
  named.add(object);
  return `((${type} *)${object.pointer}ULL)`;
}

const placeOf = ({ pointer }: PyObject): [number, number] => [keyOf(pointer), offsetIn(pointer)];

function offsetClaims(layout: HeapLayout): Claim[] {
  const { minor } = library();
  const [size, digits] =
    minor >= 12 ? ['long_value.lv_tag', 'long_value.ob_digit'] : ['ob_base.ob_size', 'ob_digit'];
  const offsets: [string, number][] = [
    ['offsetof(PyObject, ob_refcnt)', layout.refcount],
    ['offsetof(PyObject, ob_type)', layout.type],
    ['offsetof(PyVarObject, ob_size)', layout.size],
    [`offsetof(PyLongObject, ${size})`, layout.size],
    [`offsetof(PyLongObject, ${digits})`, layout.digits],
    ['offsetof(PyFloatObject, ob_fval)', layout.floatValue],
    ['offsetof(PyASCIIObject, length)', layout.textLength],
    ['offsetof(PyASCIIObject, state)', layout.textState],
    ['sizeof(PyASCIIObject)', layout.asciiData],
    ['sizeof(PyCompactUnicodeObject)', layout.compactData],
    ['offsetof(PyListObject, ob_item)', layout.listItems],
    ['offsetof(PyTupleObject, ob_item)', layout.tupleItems],
    ['offsetof(PyDictObject, ma_used)', layout.dictUsed],
    ['offsetof(PyDictObject, ma_keys)', layout.dictKeys],
    ['offsetof(PyDictObject, ma_values)', layout.dictValues],
  ];
  if (minor >= 10) offsets.push(['offsetof(PyModuleObject, md_dict)', layout.moduleDict]);
  const module = Python.evaluate('__import__("sys")');
  const dict = `*(PyObject **)(${as('char', module)} + ${layout.moduleDict})`;
  return [
    ...offsets.map(([expression, ours]) => equals(expression, expression, ours)),
    equals("a module's dict", `${dict} == PyModule_GetDict(${as('PyObject', module)})`, true),
  ];
}

/** Where `findEntries` says that the entries of a dict lie. Its first key has been deleted. */
function dictClaims(layout: HeapLayout, size: number, key: string): Claim[] {
  const source = `d = {${key}: None for n in range(${size})}; del d[next(iter(d))]`;
  const dict = Python.execute(source).getItem('d');
  const [window, offset] = placeOf(dict);
  const isFound = findEntries(layout, windowAt(window), offset);
  const { stride, count } = entries;
  const first = entries.key * WINDOW_SIZE + entries.first;
  // PyDict_Next gives the entry at a position, which shows the layout where no header does.
  const isAt = (index: number): string => `({ Py_ssize_t at = ${index}; PyObject *key, *value;
    PyObject **entry = (PyObject **)${first + index * stride}ULL;
    PyDict_Next(${as('PyObject', dict)}, &at, &key, &value) && entry[0] == key && entry[1] == value; })`;
  const claims = [
    equals(`the count of ${source}`, String(size), isFound && count),
    equals(`the entries of ${source}`, `${isAt(1)} && ${isAt(size - 1)}`, true),
  ];
  if (library().minor < 11) return claims;
  const keys = `${as('PyDictObject', dict)}->ma_keys`;
  const entry = key === 'n' ? 'PyDictKeyEntry' : 'PyDictUnicodeEntry';
  const start = `${keys}->dk_indices + (1 << ${keys}->dk_log2_index_bytes)`;
  return [
    ...claims,
    equals(`dk_nentries of ${source}`, `${keys}->dk_nentries`, count),
    equals(`the stride of ${source}`, `sizeof(${entry})`, stride),
    equals(`the first key of ${source}`, `${start} + offsetof(${entry}, me_key)`, first),
  ];
}

function integerClaim(layout: HeapLayout, source: string): Claim {
  const number = Python.evaluate(source);
  const ours = String(integerAt(layout, ...placeOf(number)));
  return { subject: source, print: `"%lld", PyLong_AsLongLong(${as('PyObject', number)})`, ours };
}

function textClaims(layout: HeapLayout, source: string): Claim[] {
  const text = Python.evaluate(source);
  const [object, place] = [as('PyObject', text), placeOf(text)];
  return [
    equals(`the width of ${source}`, `PyUnicode_KIND(${object})`, textWidthAt(layout, ...place)),
    {
      subject: source,
      print: `"%s", PyUnicode_AsUTF8(${object})`,
      ours: String(textAt(layout, ...place)),
    },
  ];
}

/** `setExporter` finds the master `Py_buffer` by counting fields. */
function managedBufferClaim(): Claim {
  const view = as('PyMemoryViewObject', PyMemoryView.from(new Uint8Array(4)));
  const condition = `${view}->view.obj != NULL && ${view}->mbuf->master.obj == ${view}->view.obj`;
  return equals("the exporter in a memoryview's managed buffer", condition, true);
}

/** The claims refer to sample objects, so judge them within the `scope` that this is called in. */
export function heapClaims(layout: HeapLayout): Claim[] {
  return [
    ...offsetClaims(layout),
    // The index of these takes one, two and four bytes a slot.
    ...[4, 200, 50_000].flatMap((size) =>
      ['n', 'str(n)'].flatMap((key) => dictClaims(layout, size, key)),
    ),
    ...['0', '7', '-7', '2**30 + 5', '-2**62 - 9'].map((source) => integerClaim(layout, source)),
    ...['"plain"', '"é"', '"✓"', '"🐍"'].flatMap((source) => textClaims(layout, source)),
    managedBufferClaim(),
  ];
}
