// SPDX-License-Identifier: GPL-2.0
#include <endian.h>
#include <stdlib.h>
#include <string.h>

#include "deflate.h"

/* Symbols below this one are bytes, and those above it are lengths of runs. */
#define END_OF_BLOCK		256
#define SYMBOLS			286
#define SHORTEST_MATCH		3
#define DYNAMIC_CODES		2
/* The header's own code has 16 lengths, after 3 symbols for repeats that are not used. */
#define HEADER_REPEATS		3
#define HEADER_LENGTHS		16
#define HEADER_CODE_BITS	4
#define HEADER_SIZE		256

/* Data is taken a word at a time, and half a word's codes fit the 64 bits of a writer. */
#define WORD			8
#define LONGEST_CODE		14
#define LONGEST_RUN		256

struct code {
	uint16_t bits, length;
};

struct node {
	uint32_t weight;
	int symbol, parent, depth;
};

struct writer {
	struct deflater pending;
	uint8_t *out;
};

static inline void put(struct writer *w, uint64_t bits, unsigned int count)
{
	w->pending.bits |= bits << w->pending.count;
	w->pending.count += count;
}

static inline void put_code(struct writer *w, struct code code)
{
	put(w, code.bits, code.length);
}

static inline void flush(struct writer *w)
{
	const uint64_t bytes = htole64(w->pending.bits);

	memcpy(w->out, &bytes, sizeof(bytes));
	w->out += w->pending.count / 8;
	w->pending.bits >>= w->pending.count & ~7;
	w->pending.count &= 7;
}

/* Huffman codes are written from their top bit, and everything else from its lowest. */
static struct code reversed(unsigned int bits, int length)
{
	struct code code = { 0, length };

	for (int i = 0; i < length; i++)
		code.bits |= (bits >> i & 1) << (length - 1 - i);
	return code;
}

/* How many zeros at @at, in whole words, can be written as repeats of the byte before */
static inline size_t run_at(const uint8_t *data, size_t at, size_t size)
{
	size_t length = 0;

	while (at + length + WORD <= size && length < LONGEST_RUN) {
		uint64_t word;

		memcpy(&word, data + at + length, WORD);
		if (word || !at || data[at - 1])
			break;
		length += WORD;
	}
	return length;
}

/* After the first eight lengths, each four symbols have one more bit to follow them. */
static int run_symbol(size_t length, struct code *extra)
{
	unsigned int excess = length - SHORTEST_MATCH, bits = 0;

	while (excess >> bits >= 8)
		bits++;
	*extra = (struct code){ excess & ((1 << bits) - 1), bits };
	return END_OF_BLOCK + 1 + 4 * bits + (excess >> bits);
}

/* Every symbol gets a code. Separate counts keep equal neighbours from waiting for each other. */
static void count_symbols(const uint8_t *data, size_t size, struct node leaves[SYMBOLS])
{
	uint32_t counts[WORD][SYMBOLS] = { 0 };
	struct code extra;
	size_t at = 0;

	while (at + WORD <= size) {
		size_t run = run_at(data, at, size);

		if (run) {
			counts[0][run_symbol(run, &extra)]++;
			at += run;
			continue;
		}
#pragma GCC unroll 8
		for (int i = 0; i < WORD; i++)
			counts[i][data[at + i]]++;
		at += WORD;
	}
	while (at < size)
		counts[0][data[at++]]++;

	for (int symbol = 0; symbol < SYMBOLS; symbol++) {
		leaves[symbol] = (struct node){ .weight = 1, .symbol = symbol };
		for (int i = 0; i < WORD; i++)
			leaves[symbol].weight += counts[i][symbol];
	}
}

static int compare_nodes(const void *a, const void *b)
{
	const struct node *first = a, *second = b;

	return (first->weight > second->weight) - (first->weight < second->weight) ?:
	       first->symbol - second->symbol;
}

/* The leaves come first, lightest first. New nodes arise in that order too. Returns the height. */
static int build_tree(struct node nodes[2 * SYMBOLS - 1])
{
	int leaf = 0, branch = SYMBOLS, root = 2 * SYMBOLS - 2, height = 0;

	for (int parent = SYMBOLS; parent <= root; parent++) {
		nodes[parent] = (struct node){ 0 };
		for (int children = 0; children < 2; children++) {
			bool take_leaf = leaf < SYMBOLS && (branch == parent ||
					 nodes[leaf].weight <= nodes[branch].weight);
			struct node *child = &nodes[take_leaf ? leaf++ : branch++];

			child->parent = parent;
			nodes[parent].weight += child->weight;
		}
	}
	for (int i = root - 1; i >= 0; i--) {
		nodes[i].depth = nodes[nodes[i].parent].depth + 1;
		if (nodes[i].depth > height)
			height = nodes[i].depth;
	}
	return height;
}

static void choose_codes(const uint8_t *data, size_t size, struct code codes[SYMBOLS])
{
	struct node nodes[2 * SYMBOLS - 1];
	unsigned int next = 0;

	count_symbols(data, size, nodes);
	qsort(nodes, SYMBOLS, sizeof(*nodes), compare_nodes);
	/* Evening out the weights makes the tree lower. */
	while (build_tree(nodes) > LONGEST_CODE)
		for (int i = 0; i < SYMBOLS; i++)
			nodes[i].weight = (nodes[i].weight + 1) / 2;
	for (int i = 0; i < SYMBOLS; i++)
		codes[nodes[i].symbol].length = nodes[i].depth;

	for (int length = 1; length <= LONGEST_CODE; length++, next *= 2)
		for (int symbol = 0; symbol < SYMBOLS; symbol++)
			if (codes[symbol].length == length)
				codes[symbol] = reversed(next++, length);
}

/* The only distance is 1, whose code is a single zero bit. */
static void put_header(struct writer *w, const struct code codes[SYMBOLS], bool last)
{
	put(w, last, 1);
	put(w, DYNAMIC_CODES, 2);
	put(w, SYMBOLS - (END_OF_BLOCK + 1), 5);
	put(w, 0, 5);
	put(w, HEADER_REPEATS + HEADER_LENGTHS - 4, 4);
	for (int i = 0; i < HEADER_REPEATS + HEADER_LENGTHS; i++) {
		put(w, i < HEADER_REPEATS ? 0 : HEADER_CODE_BITS, 3);
		flush(w);
	}
	for (int symbol = 0; symbol <= SYMBOLS; symbol++) {
		int length = symbol < SYMBOLS ? codes[symbol].length : 1;

		put_code(w, reversed(length, HEADER_CODE_BITS));
		flush(w);
	}
}

static struct writer put_data(struct writer w, const struct code codes[SYMBOLS],
			      const uint8_t *data, size_t size)
{
	size_t at = 0;

	while (at + WORD <= size) {
		size_t run = run_at(data, at, size);
		struct code extra;

		if (run) {
			put_code(&w, codes[run_symbol(run, &extra)]);
			put_code(&w, extra);
			put(&w, 0, 1);
			flush(&w);
			at += run;
			continue;
		}
#pragma GCC unroll 8
		for (int i = 0; i < WORD; i++) {
			put_code(&w, codes[data[at + i]]);
			if (i % (WORD / 2) == WORD / 2 - 1)
				flush(&w);
		}
		at += WORD;
	}
	while (at < size) {
		put_code(&w, codes[data[at++]]);
		flush(&w);
	}
	return w;
}

size_t deflate_bound(size_t size)
{
	return HEADER_SIZE + (size + 1) * LONGEST_CODE / 8 + 2 * sizeof(uint64_t);
}

size_t deflate_block(struct deflater *deflater, const uint8_t *data, size_t size, bool last,
		     uint8_t *out)
{
	struct writer w = { *deflater, out };
	struct code codes[SYMBOLS];

	choose_codes(data, size, codes);
	put_header(&w, codes, last);
	w = put_data(w, codes, data, size);
	put_code(&w, codes[END_OF_BLOCK]);
	if (last)
		put(&w, 0, -w.pending.count & 7);
	flush(&w);
	*deflater = w.pending;
	return w.out - out;
}
