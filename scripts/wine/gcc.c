/*
 * gcc.exe for Wine: it hands its work to Debian's cross-compiler, which is a Linux program.
 * Such a program cannot use Wine's pipes or drive letters, so streams go through files and paths
 * are translated.
 */
#include <fcntl.h>
#include <io.h>
#include <stdio.h>
#include <windows.h>

#define SCRIPT \
  "PATH=/usr/bin TMPDIR=/tmp; exec x86_64-w64-mingw32-gcc-win32 \"$@\" <$0.in >$0.out 2>$0.err"

static char stem[32];

static FILE *stream_file(const char *ending, const char *mode) {
  char path[64];
  sprintf(path, "Z:%s.%s", stem, ending);
  return fopen(path, mode);
}

static void copy(FILE *from, FILE *to) {
  char block[1 << 16];
  _setmode(_fileno(from), _O_BINARY);
  _setmode(_fileno(to), _O_BINARY);
  for (size_t size; (size = fread(block, 1, sizeof block, from)) > 0;) fwrite(block, 1, size, to);
  fflush(to);
}

/* An argument in UTF-8. A path with a drive letter, alone or after a flag, becomes a Linux path. */
static char *translate(const WCHAR *argument) {
  char *(*unix_path)(const WCHAR *) =
      (void *)GetProcAddress(GetModuleHandleA("kernel32"), "wine_get_unix_file_name");
  const WCHAR *colon = wcsstr(argument, L":\\");
  int kept = colon ? colon - 1 - argument : wcslen(argument);
  const char *path = colon ? unix_path(colon - 1) : "";
  char *text = calloc(3 * kept + (path ? strlen(path) : 0) + 1, 1);
  WideCharToMultiByte(CP_UTF8, 0, argument, kept, text, 3 * kept, NULL, NULL);
  return path ? strcat(text, path) : text;
}

int wmain(int count, WCHAR **arguments) {
  int (*spawn)(char **, int wait) =
      (void *)GetProcAddress(GetModuleHandleA("ntdll"), "__wine_unix_spawnvp");
  sprintf(stem, "/tmp/gcc-%lu", GetCurrentProcessId());
  char **command = calloc(count + 4, sizeof *command);
  memcpy(command, (char *[]){"/bin/sh", "-c", SCRIPT, stem}, 4 * sizeof *command);

  FILE *input = stream_file("in", "wb");
  for (int at = 1; at < count; at++) {
    command[3 + at] = translate(arguments[at]);
    if (wcscmp(arguments[at], L"-") == 0) copy(stdin, input);
  }
  fclose(input);
  int status = spawn(command, TRUE);
  copy(stream_file("out", "rb"), stdout);
  copy(stream_file("err", "rb"), stderr);
  return status;
}
