/** What bind_module.py says about a module, and the way to ask it. */
import { PyModule, type PyObject, scope, Simple } from '../../entries/index.ts';
import hintsSource from './bind_hints.py';
import moduleSource from './bind_module.py';
import typesSource from './bind_types.py';

export type Plain = string | number | boolean | null;

export type ScalarKind =
  | ('int' | 'float' | 'str' | 'bool' | 'bytes' | 'none' | 'decimal' | 'uuid' | 'path')
  | ('unknown' | 'wrapper' | 'datetime');

export type GenericKind =
  | ('list' | 'set' | 'dict' | 'tuple' | 'union')
  | ('iterable' | 'iterator' | 'asyncIterator' | 'awaitable');

/** An annotation. But for `class` and `datetime`, each kind is an export of `cpython-ffi/bind`. */
export type TypeNode =
  | { kind: ScalarKind; args?: undefined }
  | { kind: GenericKind; args: TypeNode[] }
  | { kind: 'collection'; module: string; name: string; args: [contents: TypeNode] }
  | { kind: 'callable'; params: TypeNode[] | null; args: [result: TypeNode] }
  | { kind: 'literal'; values: Plain[]; args?: undefined }
  /** One of the module's `classes`, or for a `Literal`, one member of an enumeration. */
  | { kind: 'class'; index: number; member?: string; args?: undefined };

/** A parameter, a field or an attribute. */
export interface Slot {
  name: string;
  type: TypeNode;
  isOptional: boolean;
  /** As Python writes it, if it is a constant. */
  default: string | null;
  doc?: string | null;
}

export interface Parameter extends Slot {
  kind:
    'POSITIONAL_ONLY' | 'POSITIONAL_OR_KEYWORD' | 'VAR_POSITIONAL' | 'KEYWORD_ONLY' | 'VAR_KEYWORD';
}

export interface FunctionModel {
  name: string;
  doc: string;
  params: Parameter[];
  returns: TypeNode;
  isStatic?: boolean;
}

interface Located {
  /** `null` for the bound module. */
  module: string | null;
  /** Its name in that module, which may be dotted. */
  path: string;
  doc: string;
}

export interface DataModel extends Located {
  kind: 'record' | 'typedDict';
  /** `keyword` is the constructor's name for a field, or `null` if it takes none. */
  fields: (Slot & { keyword?: string | null })[];
  depth: number;
}

export interface EnumModel extends Located {
  kind: 'enumeration' | 'flags';
  members: [name: string, value: Plain][];
}

export interface InstanceModel extends Located {
  kind: 'instance';
  params: Parameter[];
  constructorDoc: string;
  methods: FunctionModel[];
  /** `assigned` is what an attribute takes, or `null` if it is read-only. */
  attributes: (Slot & { assigned: TypeNode | null })[];
}

export type ClassModel = DataModel | EnumModel | InstanceModel;

/** Something that the bindings do not map exactly. */
export interface Note {
  place: string;
  text: string;
}

export interface ModuleModel {
  doc: string;
  functions: FunctionModel[];
  classes: ClassModel[];
  notes: Note[];
}

/** Each imports those before it. */
const SOURCES = { bind_hints: hintsSource, bind_types: typesSource, bind_module: moduleSource };

/** Describes the module that `load` imports. */
export function describeModule(load: () => PyObject): ModuleModel {
  return scope(() => {
    // These come first, since the module's folder may hold a file named like one that they import.
    const modules = PyModule.import('sys').getAttr('modules');
    for (const [name, source] of Object.entries(SOURCES)) {
      modules.setItem(name, PyModule.fromSource(name, source));
    }
    const describer = modules.getItem('bind_module');
    for (const name of Object.keys(SOURCES)) modules.delItem(name);
    return JSON.parse(Simple.call<string>(describer, 'describe', [load()])) as ModuleModel;
  });
}
