/** Newer functions on references, attributes, types and iterators. */
import * as C from '../index.ts';
import type { Output, PyObjectPointer } from '../pointers.ts';
import { PyErr_GetRaisedException } from './errors.ts';
import { backport, consuming, found, owned, store, raiseTypeError } from './support.ts';

/** Adds a reference and returns the object. Native from 3.10. */
export const Py_NewRef: typeof C.Py_NewRef = backport('Py_NewRef', C.Py_NewRef, owned);

/** Like `Py_NewRef`, but NULL gives NULL. Native from 3.10. */
export const Py_XNewRef: typeof C.Py_XNewRef = backport('Py_XNewRef', C.Py_XNewRef, owned);

/** `x is y`. Native from 3.10. */
export const Py_Is: typeof C.Py_Is = backport('Py_Is', C.Py_Is, (x, y) => +(x === y));

/** `x is None`. Native from 3.10. */
export const Py_IsNone: typeof C.Py_IsNone = backport(
  'Py_IsNone',
  C.Py_IsNone,
  (x) => +(x === C.Py_None),
);

/** `x is True`. Native from 3.10. */
export const Py_IsTrue: typeof C.Py_IsTrue = backport(
  'Py_IsTrue',
  C.Py_IsTrue,
  (x) => +(x === C.Py_True),
);

/** `x is False`. Native from 3.10. */
export const Py_IsFalse: typeof C.Py_IsFalse = backport(
  'Py_IsFalse',
  C.Py_IsFalse,
  (x) => +(x === C.Py_False),
);

/** A new reference to the constant with a `Py_CONSTANT_` number. Native from 3.13. */
export const Py_GetConstant: typeof C.Py_GetConstant = backport(
  'Py_GetConstant',
  C.Py_GetConstant,
  (id) => {
    if (id >= 0 && id < 5)
      return owned([C.Py_None, C.Py_False, C.Py_True, C.Py_Ellipsis, C.Py_NotImplemented][id]);
    if (id === 5 || id === 6) return C.PyLong_FromLong(id - 5);
    if (id === 7) return C.PyUnicode_FromString('');
    if (id === 8) return C.PyBytes_FromStringAndSize(null, 0);
    if (id === 9) return C.PyTuple_New(0);
    return C.PyErr_Format(C.PyExc_SystemError, 'there is no constant number %u', id);
  },
);

/** Like `Py_GetConstant`, but borrowed: the interpreter keeps each of them. Native from 3.13. */
export const Py_GetConstantBorrowed: typeof C.Py_GetConstantBorrowed = backport(
  'Py_GetConstantBorrowed',
  C.Py_GetConstantBorrowed,
  (id) => consuming(Py_GetConstant(id), null, (constant) => constant),
);

/** Makes a test for presence from a lookup. */
function presence<Key>(
  look: (op: PyObjectPointer, key: Key, result: Output<PyObjectPointer>) => number,
) {
  return (op: PyObjectPointer, key: Key): number => {
    const result: Output<PyObjectPointer> = [null];
    const status = look(op, key, result);
    C.Py_XDECREF(result[0]);
    return status;
  };
}

/** 1 and a new reference, 0 if there is no such attribute, or -1. Native from 3.13. */
export const PyObject_GetOptionalAttr: typeof C.PyObject_GetOptionalAttr = backport(
  'PyObject_GetOptionalAttr',
  C.PyObject_GetOptionalAttr,
  (op, name, result) => found(C.PyObject_GetAttr(op, name), result, C.PyExc_AttributeError),
);

/** `PyObject_GetOptionalAttr` with a C string. Native from 3.13. */
export const PyObject_GetOptionalAttrString: typeof C.PyObject_GetOptionalAttrString = backport(
  'PyObject_GetOptionalAttrString',
  C.PyObject_GetOptionalAttrString,
  (op, name, result) => found(C.PyObject_GetAttrString(op, name), result, C.PyExc_AttributeError),
);

/** `hasattr(op, name)`: 1, 0, or -1 on error. Native from 3.13. */
export const PyObject_HasAttrWithError: typeof C.PyObject_HasAttrWithError = backport(
  'PyObject_HasAttrWithError',
  C.PyObject_HasAttrWithError,
  presence(PyObject_GetOptionalAttr),
);

/** `PyObject_HasAttrWithError` with a C string. Native from 3.13. */
export const PyObject_HasAttrStringWithError: typeof C.PyObject_HasAttrStringWithError = backport(
  'PyObject_HasAttrStringWithError',
  C.PyObject_HasAttrStringWithError,
  presence(PyObject_GetOptionalAttrString),
);

/** 1 and a new reference, 0 if there is no such key, or -1. Native from 3.13. */
export const PyMapping_GetOptionalItem: typeof C.PyMapping_GetOptionalItem = backport(
  'PyMapping_GetOptionalItem',
  C.PyMapping_GetOptionalItem,
  (op, key, result) => found(C.PyObject_GetItem(op, key), result, C.PyExc_KeyError),
);

/** `PyMapping_GetOptionalItem` with a C string. Native from 3.13. */
export const PyMapping_GetOptionalItemString: typeof C.PyMapping_GetOptionalItemString = backport(
  'PyMapping_GetOptionalItemString',
  C.PyMapping_GetOptionalItemString,
  (op, key, result) => found(C.PyMapping_GetItemString(op, key), result, C.PyExc_KeyError),
);

/** Whether `op[key]` exists: 1, 0, or -1 on error. Native from 3.13. */
export const PyMapping_HasKeyWithError: typeof C.PyMapping_HasKeyWithError = backport(
  'PyMapping_HasKeyWithError',
  C.PyMapping_HasKeyWithError,
  presence(PyMapping_GetOptionalItem),
);

/** `PyMapping_HasKeyWithError` with a C string. Native from 3.13. */
export const PyMapping_HasKeyStringWithError: typeof C.PyMapping_HasKeyStringWithError = backport(
  'PyMapping_HasKeyStringWithError',
  C.PyMapping_HasKeyStringWithError,
  presence(PyMapping_GetOptionalItemString),
);

/** Reads through `type`'s own descriptor, since a metaclass may hide the attribute. */
function typeAttribute(type: PyObjectPointer, name: string): PyObjectPointer | null {
  return consuming(PyType_GetDict(C.PyType_Type), null, (namespace) =>
    C.PyObject_CallMethod(C.PyDict_GetItemString(namespace, name)!, '__get__', '(O)', type),
  );
}

/** `type.__name__`, as a new reference. Native from 3.11. */
export const PyType_GetName: typeof C.PyType_GetName = backport(
  'PyType_GetName',
  C.PyType_GetName,
  (type) => typeAttribute(type, '__name__'),
);

/** `type.__qualname__`, as a new reference. Native from 3.11. */
export const PyType_GetQualName: typeof C.PyType_GetQualName = backport(
  'PyType_GetQualName',
  C.PyType_GetQualName,
  (type) => typeAttribute(type, '__qualname__'),
);

/** `type.__module__`, as a new reference. Native from 3.13. */
export const PyType_GetModuleName: typeof C.PyType_GetModuleName = backport(
  'PyType_GetModuleName',
  C.PyType_GetModuleName,
  (type) => typeAttribute(type, '__module__'),
);

/** `module.qualname`, without `builtins` or `__main__`. A new reference. Native from 3.13. */
export const PyType_GetFullyQualifiedName: typeof C.PyType_GetFullyQualifiedName = backport(
  'PyType_GetFullyQualifiedName',
  C.PyType_GetFullyQualifiedName,
  (type) =>
    consuming(PyType_GetQualName(type), null, (name) =>
      consuming(PyType_GetModuleName(type), null, (module) => {
        const isShown =
          C.PyUnicode_Check(module) &&
          ['builtins', '__main__'].every(
            (plain) => C.PyUnicode_CompareWithASCIIString(module, plain) !== 0,
          );
        return isShown ? C.PyUnicode_FromFormat('%U.%U', module, name) : owned(name);
      }),
    ),
);

/** The type's own namespace, as a new reference. Do not change it. Native from 3.12. */
export const PyType_GetDict: typeof C.PyType_GetDict = backport(
  'PyType_GetDict',
  C.PyType_GetDict,
  (type) => owned(C.readField('PyTypeObject', type, 'tp_dict')!),
);

/** The module, borrowed, of the first base that was made from `def`. Native from 3.11. */
export const PyType_GetModuleByDef: typeof C.PyType_GetModuleByDef = backport(
  'PyType_GetModuleByDef',
  C.PyType_GetModuleByDef,
  (type, def) => {
    const mro = C.readField('PyTypeObject', type, 'tp_mro')!;
    for (let index = 0; index < C.PyTuple_GET_SIZE(mro); index++) {
      const base = C.PyTuple_GET_ITEM(mro, index)!;
      if (!C.PyType_HasFeature(base, C.Py_TPFLAGS_HEAPTYPE)) continue;
      const module = C.readField('PyHeapTypeObject', base, 'ht_module');
      if (module !== null && C.PyModule_GetDef(module) === def) return module;
    }
    return C.PyErr_Format(C.PyExc_TypeError, 'No base of %R has the given module', type);
  },
);

function asyncSlot(op: PyObjectPointer, slot: 'am_aiter' | 'am_anext'): C.Pointer | null {
  const methods = C.readField('PyTypeObject', C.Py_TYPE(op), 'tp_as_async');
  return methods === null ? null : C.readField('PyAsyncMethods', methods, slot);
}

/** Whether the object has `__anext__`. Native from 3.10. */
export const PyAIter_Check: typeof C.PyAIter_Check = backport(
  'PyAIter_Check',
  C.PyAIter_Check,
  (op) => +(asyncSlot(op, 'am_anext') !== null),
);

/** `aiter(op)`, as a new reference. Native from 3.10. */
export const PyObject_GetAIter: typeof C.PyObject_GetAIter = backport(
  'PyObject_GetAIter',
  C.PyObject_GetAIter,
  (op) => {
    const slot = asyncSlot(op, 'am_aiter');
    if (slot === null) {
      raiseTypeError(op, "'%s' object is not an async iterable");
      return null;
    }
    return consuming(C.callPointer('unaryfunc', slot, op), null, (iterator) => {
      if (PyAIter_Check(iterator)) return owned(iterator);
      raiseTypeError(iterator, "aiter() returned not an async iterator of type '%s'");
      return null;
    });
  },
);

/** 1 and a new reference, 0 at the end, or -1. Native from 3.14. */
export const PyIter_NextItem: typeof C.PyIter_NextItem = backport(
  'PyIter_NextItem',
  C.PyIter_NextItem,
  (iterator, item) => {
    if (C.PyIter_Check(iterator)) return found(C.PyIter_Next(iterator), item);
    store(item, null);
    return raiseTypeError(iterator, "expected an iterator, got '%s'");
  },
);

/** `iterator.send(value)`. 1: it yielded. 0: it returned. Either gives a new reference. -1: error. Native from 3.10. */
export const PyIter_Send: typeof C.PyIter_Send = backport(
  'PyIter_Send',
  C.PyIter_Send,
  (iterator, value, result) => {
    // PyIter_Next would drop the StopIteration, and the returned value with it.
    const yielded =
      value === C.Py_None && C.PyIter_Check(iterator)
        ? C.PyObject_CallMethod(iterator, '__next__', null)
        : C.PyObject_CallMethod(iterator, 'send', '(O)', value);
    store(result, yielded);
    if (yielded !== null) return 1;
    if (!C.PyErr_ExceptionMatches(C.PyExc_StopIteration)) return -1;
    return consuming(PyErr_GetRaisedException(), -1, (stop) => {
      store(result, owned(C.readField('PyStopIterationObject', stop, 'value') ?? C.Py_None));
      return 0;
    });
  },
);

/** 1 and a new reference to the referent, 0 if it is gone, or -1. Native from 3.13. */
export const PyWeakref_GetRef: typeof C.PyWeakref_GetRef = backport(
  'PyWeakref_GetRef',
  C.PyWeakref_GetRef,
  (ref, result) => {
    if (!C.PyWeakref_Check(ref)) {
      store(result, null);
      return raiseTypeError(ref, 'expected a weakref, got %s');
    }
    const referent = C.PyWeakref_GetObject(ref);
    store(result, referent === C.Py_None ? null : owned(referent));
    return +(referent !== C.Py_None);
  },
);

/** 1 if the referent is gone, 0 if not, or -1. Native from 3.14. */
export const PyWeakref_IsDead: typeof C.PyWeakref_IsDead = backport(
  'PyWeakref_IsDead',
  C.PyWeakref_IsDead,
  (ref) => {
    const result: Output<PyObjectPointer> = [null];
    const status = PyWeakref_GetRef(ref, result);
    C.Py_XDECREF(result[0]);
    return status < 0 ? -1 : 1 - status;
  },
);
