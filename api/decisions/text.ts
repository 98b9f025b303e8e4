/** Bytes, strings, codecs and marshalling. The words are explained in index.ts. */
export const text = `
# Bytes and byte arrays
new: PyBytes_{FromString,FromObject,FromFormat,FromFormatV,Join,Repr} PyByteArray_{FromObject,Concat}
(binary?) new: Py{Bytes,ByteArray}_FromStringAndSize
(binary, _, ?, _, ?) new: PyBytes_DecodeEscape
never: PyByteArray_{AsString,Size}
(_, _, ?): PyBytes_AsStringAndSize
(inout new, ?) indicator: PyBytes_Concat
(inout new, steals?) indicator: PyBytes_ConcatAndDel
(inout new): _PyBytes_Resize
new: PyBytesWriter_Finish{,WithSize,WithPointer}
never: PyBytesWriter_Get{Data,Size}
(?) pending: PyBytesWriter_Discard

# Making and reading strings
new: PyUnicode_{New,FromString,FromFormat,FromFormatV,FromKindAndData,FromObject,FromOrdinal,
  InternFromString,Substring}
(binary?) new: PyUnicode_From{StringAndSize,Unicode,WideChar}
(_, ?, ?) new: PyUnicode_FromEncodedObject
(inout new): PyUnicode_{Resize,InternInPlace,InternImmortal}
(inout new, ?) indicator: PyUnicode_Append
(inout new, steals?) indicator: PyUnicode_AppendAndDel
never: PyUnicode_{DATA,KIND,IsIdentifier}
(_, ?) memory: PyUnicode_As{UTF8AndSize,UnicodeAndSize,WideCharString}
(_, ?): PyUnicode_AsWideChar
library: PyUnicode_{GetDefaultEncoding,GetMax}
  Py_UNICODE_str{cat,chr,cmp,cpy,len,ncmp,ncpy,rchr}
# The result points into the argument.
(memory): Py_UNICODE_str{chr,rchr}

# String methods
new: PyUnicode_{Concat,Splitlines,Partition,RPartition,Replace,RichCompare,Format}
(_, ?) new: PyUnicode_{Split,RSplit}
(?) new: PyUnicode_Join
(_, _, ?) new: PyUnicode_Translate
minus-one-if-set: PyUnicode_Compare
never: PyUnicode_{CompareWithASCIIString,EqualToUTF8}
(_, binary) never: PyUnicode_EqualToUTF8AndSize
# -1 means "not found", and -2 an error.
indicator: PyUnicode_Find{,Char}

# Decoding
(binary, _, ?, ?) new: PyUnicode_Decode{,Charmap}
(binary, _, ?) new:
  PyUnicode_Decode{ASCII,Latin1,UTF7,UTF8,UnicodeEscape,RawUnicodeEscape,LocaleAndSize,MBCS}
(binary, _, ?, ?) new: PyUnicode_Decode{UTF7,UTF8,MBCS}Stateful
(binary, _, ?, inout?) new: PyUnicode_DecodeUTF{16,32}
(binary, _, ?, inout?, ?) new: PyUnicode_DecodeUTF{16,32}Stateful
(_, binary, _, ?, ?) new: PyUnicode_DecodeCodePageStateful
(binary) new: PyUnicode_DecodeFSDefaultAndSize
new: PyUnicode_DecodeFSDefault
(_, ?) new: PyUnicode_{Decode,Encode}Locale
(?, out new) zero: PyUnicode_FS{Converter,Decoder}

# Encoding
new: PyUnicode_As{ASCII,Latin1,UTF8,UTF16,UTF32,UnicodeEscape,RawUnicodeEscape,Charmap,MBCS}String
  PyUnicode_{EncodeFSDefault,BuildEncodingMap}
(_, ?, ?) new: PyUnicode_AsEncodedString PyUnicode_As{En,De}coded{Object,Unicode}
(_, _, ?) new: PyUnicode_EncodeCodePage
(binary) new: PyUnicode_{EncodeUnicodeEscape,EncodeRawUnicodeEscape,TransformDecimalToASCII}
(binary, _, ?) new: PyUnicode_Encode{ASCII,Latin1,UTF8,UTF16,UTF32,MBCS}
(binary, _, ?, ?) new: PyUnicode_Encode{,Charmap}
(binary, _, _, ?) new: PyUnicode_TranslateCharmap
(binary, _, _, _, ?) new: PyUnicode_EncodeUTF7
(binary, _, _, ?): PyUnicode_EncodeDecimal

# String writers
new: PyUnicodeWriter_Finish
(?) pending: PyUnicodeWriter_Discard
(_, binary): PyUnicodeWriter_Write{ASCII,UTF8,WideChar}
(_, binary, _, ?, ?): PyUnicodeWriter_DecodeUTF8Stateful

# Codec registry
new: PyCodec_{Encoder,Decoder} PyCodec_{Ignore,Replace,XMLCharRefReplace,BackslashReplace,NameReplace}Errors
always-null: PyCodec_StrictErrors
(?) new: PyCodec_LookupError
(_, ?) new: PyCodec_Incremental{Encoder,Decoder}
(_, _, ?) new: PyCodec_{Encode,Decode,StreamReader,StreamWriter}
never: PyCodec_KnownEncoding

# Marshalling
new: PyMarshal_{ReadObjectFromFile,ReadLastObjectFromFile,WriteObjectToString}
(binary) new: PyMarshal_ReadObjectFromString
minus-one-if-set: PyMarshal_ReadShortFromFile
indicator: PyMarshal_Write{Long,Object}ToFile
`;
