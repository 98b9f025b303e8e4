/** Claims about structs, as the struct layer lays them out. */
import { structFields, structNames } from '../../src/capi/declarations.ts';
import { type Layout, layoutOf } from '../../src/capi/structs/layout.ts';
import { library } from '../../src/loader/library.ts';
import { type Claim, equals, sameType } from './claims.ts';

const KEY_TYPE = process.platform === 'win32' ? 'unsigned long' : 'pthread_key_t';

/** A bit field has no address, so it is filled in a zeroed struct and then looked for. */
function bitsClaim(struct: string, path: string, first: number, count: number): Claim {
  const survey = (result: string): string =>
    `({ ${struct} s; int first = 0, count = 0; memset(&s, 0, sizeof s); s.${path} = -1;
      for (int bit = 8 * sizeof s - 1; bit >= 0; bit--)
        if (((unsigned char *)&s)[bit / 8] >> bit % 8 & 1) first = bit, count++;
      ${result}; })`;
  return {
    subject: `the bits of ${struct}.${path}`,
    print: `"%d from %d", ${survey('count')}, ${survey('first')}`,
    ours: `${count} from ${first}`,
  };
}

function memberClaims(struct: string, layout: Layout, prefix = '', base = 0): Claim[] {
  return [...layout.fields].flatMap(([name, member]) => {
    const [path, offset] = [prefix + name, base + member.offset];
    if (member.bits !== undefined) {
      return [bitsClaim(struct, path, 8 * offset + member.shift!, member.bits)];
    }
    const subject = `${struct}.${path}`;
    const place = equals(`the offset of ${subject}`, `offsetof(${struct}, ${path})`, offset);
    if (member.type === 'struct' || member.type === 'union') {
      return [place, ...memberClaims(struct, member.layout!, `${path}.`, offset)];
    }
    const lvalue = `((${struct} *)0)->${path}`;
    // An enumeration is an `int` to us, and to the compiler perhaps an `unsigned int`.
    if (member.type === 'int' && member.length === undefined) {
      return [place, equals(`the size of ${subject}`, `sizeof(${lvalue})`, 4)];
    }
    const length = member.length === undefined ? '' : `[${member.length || ''}]`;
    const element = member.type === 'pthread_key_t' ? KEY_TYPE : member.type;
    const type = `__typeof__(${element})${length}`;
    return [place, sameType(`the type of ${subject}`, `__typeof__(${lvalue})`, type)];
  });
}

export function structClaims(): Claim[] {
  return structNames()
    .filter((name) => structFields(name, library().minor))
    .flatMap((name) => {
      const layout = layoutOf(name);
      return [
        equals(`the size of ${name}`, `sizeof(${name})`, layout.size),
        equals(`the alignment of ${name}`, `_Alignof(${name})`, layout.alignment),
        ...memberClaims(name, layout),
      ];
    });
}
