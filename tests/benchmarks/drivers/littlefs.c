/* The twin of littlefs.rs. */
#include <stdlib.h>
#include <string.h>
#include "data.h"
#include "lfs.h"

enum { BLOCK_SIZE = 512, BLOCK_COUNT = 256, FILES = 24, LONGEST = 4096, PIECE = 256 };

typedef const struct lfs_config config;

static uint8_t *place(config *c, lfs_block_t block, lfs_off_t offset) {
  return (uint8_t *)c->context + block * BLOCK_SIZE + offset;
}

static int device_read(config *c, lfs_block_t block, lfs_off_t offset, void *into, lfs_size_t size) {
  memcpy(into, place(c, block, offset), size);
  return 0;
}

static int device_program(config *c, lfs_block_t block, lfs_off_t offset, const void *from, lfs_size_t size) {
  memcpy(place(c, block, offset), from, size);
  return 0;
}

static int device_erase(config *c, lfs_block_t block) {
  memset(place(c, block, 0), 0xff, BLOCK_SIZE);
  return 0;
}

static int device_sync(config *c) { return 0; }

static int checked(int code) {
  if (code < 0) abort();
  return code;
}

static void write_file(lfs_t *volume, const char *path, const uint8_t *contents, size_t size) {
  lfs_file_t file;
  checked(lfs_file_open(volume, &file, path, LFS_O_WRONLY | LFS_O_CREAT));
  for (size_t at = 0; at < size; at += PIECE)
    checked(lfs_file_write(volume, &file, contents + at, size - at < PIECE ? size - at : PIECE));
  checked(lfs_file_close(volume, &file));
}

static uint64_t read_file(lfs_t *volume, const char *path, uint64_t digest) {
  lfs_file_t file;
  uint8_t piece[PIECE];
  checked(lfs_file_open(volume, &file, path, LFS_O_RDONLY));
  for (int count; (count = checked(lfs_file_read(volume, &file, piece, PIECE)));) digest = fold(digest, piece, count);
  checked(lfs_file_close(volume, &file));
  return digest;
}

uint64_t run(uint32_t seed) {
  config c = {
      .context = memset(malloc(BLOCK_SIZE * BLOCK_COUNT), 0xff, BLOCK_SIZE * BLOCK_COUNT),
      .read = device_read, .prog = device_program, .erase = device_erase, .sync = device_sync,
      .read_size = 16, .prog_size = 16, .cache_size = 64, .lookahead_size = 16,
      .block_size = BLOCK_SIZE, .block_count = BLOCK_COUNT, .block_cycles = 500,
  };
  lfs_t volume;
  checked(lfs_format(&volume, &c));
  checked(lfs_mount(&volume, &c));
  uint8_t contents[LONGEST];
  fill_text(contents, LONGEST, seed);
  for (int index = 0; index < FILES; index++)
    write_file(&volume, (char[]){'a' + index, 0}, contents, (index * 700 + seed) % LONGEST);

  lfs_dir_t dir;
  struct lfs_info info;
  uint64_t digest = 0;
  checked(lfs_dir_open(&volume, &dir, "/"));
  while (checked(lfs_dir_read(&volume, &dir, &info))) {
    digest = fold(digest, (const uint8_t *)info.name, strlen(info.name));
    if (info.name[0] != '.') digest = read_file(&volume, info.name, digest);
  }
  checked(lfs_dir_close(&volume, &dir));
  checked(lfs_unmount(&volume));
  free(c.context);
  return digest;
}
