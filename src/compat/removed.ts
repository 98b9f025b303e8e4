/** Python 2's functions that mean nothing in Python 3. Each throws, and names its replacement. */

function removed(name: string, replacement: string): (...args: unknown[]) => never {
  return () => {
    throw new Error(`${name} has no meaning in Python 3. Use ${replacement}.`);
  };
}

/** @deprecated Always throws. Use PyUnicode_Format for text, or PyNumber_Remainder for bytes. */
export const PyString_Format = removed(
  'PyString_Format',
  'PyUnicode_Format for text, or PyNumber_Remainder for bytes',
);

/** @deprecated Always throws. Use PyUnicode_InternInPlace. */
export const PyString_InternInPlace = removed('PyString_InternInPlace', 'PyUnicode_InternInPlace');

/** @deprecated Always throws. Use PyUnicode_InternFromString. */
export const PyString_InternFromString = removed(
  'PyString_InternFromString',
  'PyUnicode_InternFromString',
);

/** @deprecated Always throws. Use PyUnicode_Decode. */
export const PyString_Decode = removed('PyString_Decode', 'PyUnicode_Decode');

/** @deprecated Always throws. Use PyUnicode_AsEncodedString. */
export const PyString_Encode = removed('PyString_Encode', 'PyUnicode_AsEncodedString');

/** @deprecated Always throws. Use PyCodec_Decode. */
export const PyString_AsDecodedObject = removed('PyString_AsDecodedObject', 'PyCodec_Decode');

/** @deprecated Always throws. Use PyCodec_Encode. */
export const PyString_AsEncodedObject = removed('PyString_AsEncodedObject', 'PyCodec_Encode');

/** @deprecated Always throws. Use PY_SSIZE_T_MAX, or no limit at all. */
export const PyInt_GetMax = removed('PyInt_GetMax', 'PY_SSIZE_T_MAX, or no limit at all');

/** @deprecated Always throws. Use PyGC_Collect. */
export const PyInt_ClearFreeList = removed('PyInt_ClearFreeList', 'PyGC_Collect');

/** @deprecated Always throws. Use PyNumber_Long. */
export const PyNumber_Int = removed('PyNumber_Int', 'PyNumber_Long');

/** @deprecated Always throws. Use PyNumber_TrueDivide or PyNumber_FloorDivide. */
export const PyNumber_Divide = removed(
  'PyNumber_Divide',
  'PyNumber_TrueDivide or PyNumber_FloorDivide',
);

/** @deprecated Always throws. Use PyNumber_InPlaceTrueDivide or PyNumber_InPlaceFloorDivide. */
export const PyNumber_InPlaceDivide = removed(
  'PyNumber_InPlaceDivide',
  'PyNumber_InPlaceTrueDivide or PyNumber_InPlaceFloorDivide',
);

/** @deprecated Always throws. Use PyNumber_Float or PyNumber_Index. */
export const PyNumber_Coerce = removed('PyNumber_Coerce', 'PyNumber_Float or PyNumber_Index');

/** @deprecated Always throws. Use PyObject_RichCompareBool. */
export const PyObject_Cmp = removed('PyObject_Cmp', 'PyObject_RichCompareBool');

/** @deprecated Always throws. Use PyObject_RichCompareBool. */
export const PyObject_Compare = removed('PyObject_Compare', 'PyObject_RichCompareBool');

/** @deprecated Always throws. Use PyObject_Str. */
export const PyObject_Unicode = removed('PyObject_Unicode', 'PyObject_Str');

/** @deprecated Always throws. Use py3c_PyFile_AsFileWithMode, or PyObject_AsFileDescriptor. */
export const PyFile_AsFile = removed(
  'PyFile_AsFile',
  'py3c_PyFile_AsFileWithMode, or PyObject_AsFileDescriptor',
);

/** @deprecated Always throws. Use PyObject_IsInstance with io.IOBase. */
export const PyFile_Check = removed('PyFile_Check', 'PyObject_IsInstance with io.IOBase');

/** @deprecated Always throws. Use PyFile_FromFd. */
export const PyFile_FromFile = removed('PyFile_FromFile', 'PyFile_FromFd');

/** @deprecated Always throws. Use PyObject_CallMethod on the io module's open. */
export const PyFile_FromString = removed(
  'PyFile_FromString',
  "PyObject_CallMethod on the io module's open",
);

/** @deprecated Always throws. Use PyObject_GetAttrString with "name". */
export const PyFile_Name = removed('PyFile_Name', 'PyObject_GetAttrString with "name"');

/** @deprecated Always throws. Use PyCapsule_CheckExact. */
export const PyCObject_Check = removed('PyCObject_Check', 'PyCapsule_CheckExact');

/** @deprecated Always throws. Use PyCapsule_New. */
export const PyCObject_FromVoidPtr = removed('PyCObject_FromVoidPtr', 'PyCapsule_New');

/** @deprecated Always throws. Use PyCapsule_New and PyCapsule_SetContext. */
export const PyCObject_FromVoidPtrAndDesc = removed(
  'PyCObject_FromVoidPtrAndDesc',
  'PyCapsule_New and PyCapsule_SetContext',
);

/** @deprecated Always throws. Use PyCapsule_GetPointer. */
export const PyCObject_AsVoidPtr = removed('PyCObject_AsVoidPtr', 'PyCapsule_GetPointer');

/** @deprecated Always throws. Use PyCapsule_GetContext. */
export const PyCObject_GetDesc = removed('PyCObject_GetDesc', 'PyCapsule_GetContext');

/** @deprecated Always throws. Use PyCapsule_SetPointer. */
export const PyCObject_SetVoidPtr = removed('PyCObject_SetVoidPtr', 'PyCapsule_SetPointer');

/** @deprecated Always throws. Use PyCapsule_Import. */
export const PyCObject_Import = removed('PyCObject_Import', 'PyCapsule_Import');

/** @deprecated Always throws. Use PyMemoryView_Check. */
export const PyBuffer_Check = removed('PyBuffer_Check', 'PyMemoryView_Check');

/** @deprecated Always throws. Use PyByteArray_FromStringAndSize. */
export const PyBuffer_New = removed('PyBuffer_New', 'PyByteArray_FromStringAndSize');

/** @deprecated Always throws. Use PyMemoryView_FromMemory. */
export const PyBuffer_FromMemory = removed('PyBuffer_FromMemory', 'PyMemoryView_FromMemory');

/** @deprecated Always throws. Use PyMemoryView_FromMemory. */
export const PyBuffer_FromReadWriteMemory = removed(
  'PyBuffer_FromReadWriteMemory',
  'PyMemoryView_FromMemory',
);

/** @deprecated Always throws. Use PyMemoryView_FromObject. */
export const PyBuffer_FromObject = removed('PyBuffer_FromObject', 'PyMemoryView_FromObject');

/** @deprecated Always throws. Use PyMemoryView_FromObject. */
export const PyBuffer_FromReadWriteObject = removed(
  'PyBuffer_FromReadWriteObject',
  'PyMemoryView_FromObject',
);

/** @deprecated Always throws. Use PyType_Check. */
export const PyClass_Check = removed('PyClass_Check', 'PyType_Check');

/** @deprecated Always throws. Use PyObject_IsInstance. */
export const PyInstance_Check = removed('PyInstance_Check', 'PyObject_IsInstance');

/** @deprecated Always throws. Use PyObject_Call. */
export const PyInstance_New = removed('PyInstance_New', 'PyObject_Call');

/** @deprecated Always throws. Use PyObject_GenericGetAttr with tp_methods. */
export const Py_FindMethod = removed('Py_FindMethod', 'PyObject_GenericGetAttr with tp_methods');
