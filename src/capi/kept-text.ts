/** C strings that must outlive the call that they are given to. */
import { koffi } from '../loader/koffi.ts';
import { writeBytes } from '../loader/memory.ts';

const copies = { char: new Map<string, bigint>(), wchar_t: new Map<string, bigint>() };

function encode(text: string, character: 'char' | 'wchar_t'): Uint8Array {
  const terminated = `${text}\0`;
  if (character === 'char') return Buffer.from(terminated);
  if (koffi().sizeof('wchar_t') === 2) return Buffer.from(terminated, 'utf16le');
  return new Uint8Array(Uint32Array.from(terminated, (each) => each.codePointAt(0)!).buffer);
}

/**
 * A C string that lives as long as the process, as a literal does in C. Equal texts share one copy.
 * The caller has made sure that the text is well formed and holds no NUL.
 */
export function keptText(text: string, character: 'char' | 'wchar_t' = 'char'): bigint {
  let address = copies[character].get(text);
  if (address === undefined) {
    const bytes = encode(text, character);
    address = koffi().alloc('uint8_t', bytes.length) as bigint;
    writeBytes(address, bytes);
    copies[character].set(text, address);
  }
  return address;
}
