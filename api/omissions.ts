/**
 * The documented names that are not offered, by reason. The tests fail on a documented name that is
 * neither offered nor here, and on a name here that is offered or no longer documented.
 */
export const omissions: Readonly<Record<string, string>> = {
  'An attribute or a declaration for the C compiler': `
    PY_CXX_CONST PyAPI_DATA PyAPI_FUNC PyDoc_STRVAR PyDoc_VAR PyMODEXPORT_FUNC PyMODINIT_FUNC
    Py_ALIGNED Py_ALWAYS_INLINE Py_DEPRECATED Py_EXPORTED_SYMBOL Py_GCC_ATTRIBUTE
    Py_IMPORTED_SYMBOL Py_LOCAL Py_LOCAL_INLINE Py_LOCAL_SYMBOL Py_NO_INLINE Py_UNUSED`,
  'Works on C source text or on a C `va_list`': `
    PY_FOREACH_CODE_EVENT PY_FOREACH_DICT_EVENT PY_FOREACH_FUNC_EVENT Py_BUILD_ASSERT
    Py_BUILD_ASSERT_EXPR Py_FORCE_EXPANSION Py_LL Py_STRINGIFY Py_ULL Py_VA_COPY`,
  'Spells a C type, or the first members of a struct': `
    PY_INT32_T PY_INT64_T PY_LONG_LONG PY_TIMEOUT_T PY_UINT32_T PY_UINT64_T PyDescr_COMMON
    PyException_HEAD PyObject_HEAD PyObject_VAR_HEAD`,
  'A switch for the preprocessor, with no value': `
    PY_HAVE_THREAD_NATIVE_ID Py_LIMITED_API Py_TARGET_ABI3T Py_UNICODE_WIDE`,
  'The pattern for a function that an extension defines':
    'PyInit_modulename PyModExport_modulename',
  'The manual names it, but no header does': 'PyCapsule PyHash_Func',
  'Only in builds that cannot be loaded: free-threaded, or 32-bit Windows':
    'PyUnstable_Module_SetGIL PyOS_CheckStack',
  'Only in builds that collect statistics': 'PYSTATS_MAX_UOP_ID',
  'Belongs to the `curses` or `pyexpat` module, and is of use only with that C library': `
    PyCursesInitialised PyCursesInitialisedColor PyCursesSetupTermCalled PyCursesWindow_Check
    PyCursesWindow_Type PyCurses_API PyCurses_API_pointers PyCurses_CAPSULE_NAME import_curses
    PyExpat_CAPI PyExpat_CAPI_MAGIC PyExpat_CAPSULE_NAME`,
};

export const omitted: ReadonlySet<string> = new Set(
  Object.values(omissions).join(' ').match(/\w+/g),
);
