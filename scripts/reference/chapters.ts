/** The chapters of Python's C API manual, by which the raw and checked levels are laid out. */
import { documented } from '../table/snapshots.ts';

/** The manual's parts in order. Each gives its chapters' titles by the names of their pages. */
const parts: Record<string, Record<string, string>> = {
  Basics: {
    intro: 'Useful macros',
    stable: 'API stability',
    apiabiversion: 'API and ABI versions',
    veryhigh: 'Running code',
    refcounting: 'Reference counting',
    exceptions: 'Exception handling',
    'extension-modules': 'Defining extension modules',
  },
  Utilities: {
    sys: 'Operating system utilities',
    import: 'Importing modules',
    marshal: 'Data marshalling',
    arg: 'Parsing arguments and building values',
    conversion: 'String conversion and formatting',
    hash: 'Hashing',
    reflection: 'Reflection',
    codec: 'Codecs',
    time: 'Clocks',
    perfmaps: 'Perf maps',
    monitoring: 'Monitoring',
  },
  'Abstract objects layer': {
    object: 'Object protocol',
    call: 'Call protocol',
    number: 'Number protocol',
    sequence: 'Sequence protocol',
    mapping: 'Mapping protocol',
    iter: 'Iterator protocol',
    buffer: 'Buffer protocol',
    objbuffer: 'Old buffer protocol',
  },
  'Concrete objects layer': {
    type: 'Type objects',
    none: 'The None object',
    long: 'Integer objects',
    bool: 'Boolean objects',
    float: 'Floating-point objects',
    complex: 'Complex number objects',
    bytes: 'Bytes objects',
    bytearray: 'Byte array objects',
    unicode: 'Unicode objects',
    tuple: 'Tuple objects',
    list: 'List objects',
    dict: 'Dictionary objects',
    set: 'Set objects',
    function: 'Function objects',
    method: 'Method objects',
    cell: 'Cell objects',
    code: 'Code objects',
    file: 'File objects',
    module: 'Module objects',
    iterator: 'Iterator objects',
    descriptor: 'Descriptor objects',
    slice: 'Slice objects',
    memoryview: 'Memory view objects',
    picklebuffer: 'Pickle buffer objects',
    weakref: 'Weak reference objects',
    capsule: 'Capsules',
    sentinel: 'Sentinel objects',
    frame: 'Frame objects',
    gen: 'Generator objects',
    coro: 'Coroutine objects',
    contextvars: 'Context variable objects',
    datetime: 'Date and time objects',
    typehints: 'Objects for type hints',
    curses: 'Curses',
    pyexpat: 'Expat',
  },
  'Interpreters and threads': {
    'interp-lifecycle': 'Initialization and finalization',
    init: 'Older initialization functions',
    'init-config': 'Initialization configuration',
    threads: 'Thread states and the GIL',
    synchronization: 'Synchronization primitives',
    tls: 'Thread-local storage',
    subinterpreters: 'Multiple interpreters',
    profiling: 'Profiling and tracing',
  },
  'Memory and object implementation': {
    memory: 'Memory management',
    allocation: 'Allocating objects',
    lifecycle: 'Object life cycle',
    structures: 'Common object structures',
    slots: 'Definition slots',
    typeobj: 'Type object structures',
    gcsupport: 'Cyclic garbage collection',
  },
};

export interface Chapter {
  part: string;
  title: string;
}

const OUTSIDE = 'Outside the C manual';

export const partOrder = [OUTSIDE, ...Object.keys(parts)];

/** The chapter of an exported name, which the file at `source` declares. */
export function chapterOf(name: string, source: string): Chapter {
  const page = documented.get(name)?.page.replaceAll('_', '-');
  if (page === undefined) {
    const isFromC = /^_?P[yY](?!ObjectPointer|Status$|_complex$)/.test(name);
    const inHeaders = isFromC || /generated\/(?!types)/.test(source);
    return { part: OUTSIDE, title: inHeaders ? 'Only in the headers' : 'Pointers and structs' };
  }
  for (const [part, titles] of Object.entries(parts)) {
    if (page in titles) return { part, title: titles[page] };
  }
  throw new Error(`Give the C manual's page "${page}" a title in scripts/reference/chapters.ts.`);
}
