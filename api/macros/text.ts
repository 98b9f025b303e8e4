/** Macros of strings and characters. */
import { rows } from './notation.ts';

export const textMacros = [
  ...rows(`
    Py_ssize_t PyUnicode_GET_LENGTH(PyObject *op);
    int PyUnicode_{KIND,CHECK_INTERNED,IS_ASCII,IS_COMPACT,IS_COMPACT_ASCII,IS_READY}(PyObject *op);
    void *PyUnicode_DATA(PyObject *op);
    Py_UCS1 *PyUnicode_1BYTE_DATA(PyObject *op);
    Py_UCS2 *PyUnicode_2BYTE_DATA(PyObject *op);
    Py_UCS4 *PyUnicode_4BYTE_DATA(PyObject *op);
    Py_UCS4 PyUnicode_MAX_CHAR_VALUE(PyObject *op);
    Py_UCS4 PyUnicode_READ_CHAR(PyObject *op, Py_ssize_t index);
    Py_hash_t PyUnstable_Unicode_GET_CACHED_HASH(PyObject *op);
  `),
  ...rows('Py_UCS4 PyUnicode_READ(int kind, const void *data, Py_ssize_t index)', {
    typescript: '(kind: number, data: Pointer, index: number): number',
  }),
  ...rows('void PyUnicode_WRITE(int kind, void *data, Py_ssize_t index, Py_UCS4 value)', {
    typescript: '(kind: number, data: Pointer, index: number, value: number): void',
  }),
  ...rows('int PyUnicode_READY(PyObject *op)', { error: 'negative' }),
  ...rows('Py_ssize_t PyUnicode_GET_{,DATA_}SIZE(PyObject *op)', { error: 'negative' }),
  ...rows(
    'Py_UNICODE *PyUnicode_AS_UNICODE(PyObject *op); const char *PyUnicode_AS_DATA(PyObject *op)',
    {
      error: 'null',
      resultChars: 'memory',
    },
  ),
  ...rows(
    `int Py_UNICODE_IS{ALNUM,ALPHA,DECIMAL,DIGIT,LINEBREAK,LOWER,NUMERIC,PRINTABLE,SPACE,TITLE,UPPER,
       _SURROGATE,_HIGH_SURROGATE,_LOW_SURROGATE}(Py_UCS4 ch);
     Py_UCS4 Py_UNICODE_{TOLOWER,TOTITLE,TOUPPER,HIGH_SURROGATE,LOW_SURROGATE}(Py_UCS4 ch);
     Py_UCS4 Py_UNICODE_JOIN_SURROGATES(Py_UCS4 high, Py_UCS4 low);
     int Py_UNICODE_TO{DECIMAL,DIGIT}(Py_UCS4 ch);
     double Py_UNICODE_TONUMERIC(Py_UCS4 ch);
     int Py_{ISALNUM,ISALPHA,ISDIGIT,ISLOWER,ISSPACE,ISUPPER,ISXDIGIT,TOLOWER,TOUPPER,
       CHARMASK}(int c);`,
    { needs: 'library' },
  ),
];
