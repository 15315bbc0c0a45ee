// SPDX-License-Identifier: GPL-2.0
/* Commands for buffers and streaming */
#include <errno.h>
#include <fcntl.h>
#include <linux/dma-heap.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <unistd.h>

#include "script.h"

#define UNWRITTEN		0xa5
#define METADATA_BUFFERS	6

struct queue image = { .fd = -1, .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };
struct queue meta = { .fd = -1, .type = V4L2_BUF_TYPE_META_CAPTURE };

static int give(struct queue *queue, uint32_t index)
{
	struct v4l2_buffer buffer = {
		.type = queue->type, .memory = queue->memory, .index = index,
		.m.fd = queue->dmabufs[index],
	};

	return control(queue->fd, VIDIOC_QBUF, &buffer);
}

static int take(struct queue *queue, struct v4l2_buffer *buffer)
{
	*buffer = (struct v4l2_buffer){ .type = queue->type, .memory = queue->memory };
	return control(queue->fd, VIDIOC_DQBUF, buffer);
}

static int give_all(struct queue *queue)
{
	int ret = 0;

	for (uint32_t i = 0; !ret && i < queue->count; i++)
		ret = give(queue, i);
	return ret;
}

static void unmap(struct queue *queue)
{
	for (uint32_t i = 0; i < queue->count; i++) {
		munmap(queue->maps[i], queue->length);
		if (queue->memory == V4L2_MEMORY_DMABUF)
			close(queue->dmabufs[i]);
	}
	queue->count = 0;
}

static int allocate_dmabuf(uint32_t size)
{
	struct dma_heap_allocation_data data = { .len = size, .fd_flags = O_RDWR | O_CLOEXEC };
	int heap = open("/dev/dma_heap/reserved", O_RDWR);
	int ret = control(heap, DMA_HEAP_IOCTL_ALLOC, &data);

	close(heap);
	return ret ? ret : (int)data.fd;
}

static int allocate(struct queue *queue, uint32_t count, uint32_t dmabuf_size)
{
	struct v4l2_requestbuffers request = {
		.type = queue->type, .count = count, .flags = queue->memory_flags,
		.memory = dmabuf_size ? V4L2_MEMORY_DMABUF : V4L2_MEMORY_MMAP,
	};
	int ret;

	unmap(queue);
	queue->memory = request.memory;
	ret = control(queue->fd, VIDIOC_REQBUFS, &request);
	queue->memory_flags = request.flags;
	for (uint32_t i = 0; !ret && i < request.count && i < MOST_BUFFERS; i++) {
		struct v4l2_buffer buffer = { .type = queue->type, .index = i };
		int fd = dmabuf_size ? allocate_dmabuf(dmabuf_size) : queue->fd;

		ret = fd < 0 ? fd : control(queue->fd, VIDIOC_QUERYBUF, &buffer);
		if (ret)
			break;
		queue->length = dmabuf_size ? dmabuf_size : buffer.length;
		queue->dmabufs[i] = fd;
		queue->maps[i] = mmap(NULL, queue->length, PROT_READ | PROT_WRITE, MAP_SHARED, fd,
				      dmabuf_size ? 0 : buffer.m.offset);
		if (queue->maps[i] == MAP_FAILED)
			return -errno;
		if (dmabuf_size)
			memset(queue->maps[i], UNWRITTEN, dmabuf_size);
		queue->count++;
	}
	return ret;
}

/* buffers COUNT [SIZE]: with a size, they are DMABUFs from the CMA heap. */
static int command_buffers(const char *args)
{
	char *size;
	uint32_t count = strtoul(args, &size, 0);
	int ret = allocate(&image, count, strtoul(size, NULL, 0));

	say_number("count", image.count);
	return ret;
}

/* cached COUNT: buffers that the CPU may cache */
static int command_cached(const char *args)
{
	int ret;

	image.memory_flags = V4L2_MEMORY_FLAG_NON_COHERENT;
	ret = allocate(&image, atoi(args), 0);
	say_number("granted", image.memory_flags);
	image.memory_flags = 0;
	return ret;
}

/* create SIZE: one more buffer */
static int command_create(const char *args)
{
	struct v4l2_create_buffers create = {
		.count = 1, .memory = V4L2_MEMORY_MMAP,
		.format = { .type = image.type, .fmt.pix.sizeimage = atoi(args) },
	};

	return control(image.fd, VIDIOC_CREATE_BUFS, &create);
}

static int hoard[256], hoarded;

/* exhaust: take all of CMA, until release */
static int command_exhaust(const char *args)
{
	for (uint32_t size = 1 << 26; size >= 4096 && hoarded < 256;) {
		hoard[hoarded] = allocate_dmabuf(size);
		if (hoard[hoarded] < 0)
			size /= 4;
		else
			hoarded++;
	}
	return 0;
}

static int command_release(const char *args)
{
	while (hoarded)
		close(hoard[--hoarded]);
	return 0;
}

/* metadata PATH: stream that node too, until close */
static int command_metadata(const char *args)
{
	meta.fd = open(args, O_RDWR | O_CLOEXEC | O_NONBLOCK);
	if (meta.fd < 0)
		return -errno;
	return allocate(&meta, METADATA_BUFFERS, 0) ?: give_all(&meta) ?:
	       control(meta.fd, VIDIOC_STREAMON, &meta.type);
}

static int command_queue(const char *args)
{
	return give_all(&image);
}

static int command_on(const char *args)
{
	return control(image.fd, VIDIOC_STREAMON, &image.type);
}

static int command_off(const char *args)
{
	struct v4l2_buffer buffer;
	int ret = control(image.fd, VIDIOC_STREAMOFF, &image.type);

	while (meta.count && !take(&meta, &buffer))
		give(&meta, buffer.index);
	return ret;
}

static int command_close(const char *args)
{
	unmap(&image);
	unmap(&meta);
	close(meta.fd);
	close(image.fd);
	meta.fd = -1;
	image.fd = -1;
	return 0;
}

static void say_metadata(void)
{
	const struct ccdcap_metadata *m;
	struct v4l2_buffer buffer;

	if (!meta.count || take(&meta, &buffer))
		return;

	m = meta.maps[buffer.index];
	printf("\"meta\": {");
	say_number("version", m->version);
	say_number("size", m->size);
	say_number("flags", m->flags);
	say_number("sequence", m->sequence);
	say_number("field", m->field);
	say_number("exposure_ns", m->exposure_ns);
	say_number("exposure_start_ns", m->exposure_start_ns);
	say_number("exposure_end_ns", m->exposure_end_ns);
	say_number("gain", m->gain);
	say_number("clamp_level", m->clamp_level);
	say_number("black_mean", m->black_mean);
	say_number("trigger_count", m->trigger_count);
	say_number("temperature", m->temperature);
	say_number("last_exposure_ns", m->last_exposure_ns);
	say_number("late_ns", m->late_ns);
	say_number("afe_offset", m->afe_offset);
	say_number("input_range", m->input_range);
	say_number("sample_bits", m->sample_bits);
	say_number("slow_scan", m->slow_scan);
	printf("\"triggers_missed\": %u}, ", m->triggers_missed);
	give(&meta, buffer.index);
}

static int save(const char *path, const void *data, size_t size)
{
	FILE *file = fopen(path, "we");

	if (!file)
		return -errno;
	fwrite(data, 1, size, file);
	return fclose(file) ? -errno : 0;
}

/* frame [PATH]: take one, save its whole buffer, and queue it again */
static int command_frame(const char *args)
{
	struct v4l2_buffer buffer;
	int ret = take(&image, &buffer);

	if (ret)
		return ret;

	say_number("sequence", buffer.sequence);
	say_number("field", buffer.field);
	say_number("damaged", !!(buffer.flags & V4L2_BUF_FLAG_ERROR));
	say_number("used", buffer.bytesused);
	say_number("time", buffer.timestamp.tv_sec * 1000000000 + buffer.timestamp.tv_usec * 1000);
	say_metadata();
	if (*args)
		ret = save(args, image.maps[buffer.index], image.length);
	return ret ?: give(&image, buffer.index);
}

/* read_frame SIZE PATH: with read(), which streams until the node is closed */
static int command_read_frame(const char *args)
{
	char *path;
	size_t size = strtoul(args, &path, 0);
	void *data = malloc(size);
	ssize_t used = read(image.fd, data, size);
	int ret = used < 0 ? -errno : save(path + 1, data, used);

	say_number("used", used);
	say_metadata();
	free(data);
	return ret;
}

/* same COUNT PATH: of a new stream, count the frames unlike the file or out of turn */
static int command_same(const char *args)
{
	long lost = 0, wrong = 0, expected = 0;
	char *path;
	long count = strtol(args, &path, 0);
	int file = open(path + 1, O_RDONLY), ret = 0;
	void *wanted = mmap(NULL, image.length, PROT_READ, MAP_PRIVATE, file, 0);

	close(file);
	if (wanted == MAP_FAILED)
		return -errno;

	for (long i = 0; !ret && i < count; i++) {
		struct v4l2_buffer buffer;

		ret = take(&image, &buffer);
		if (ret)
			break;
		lost += buffer.sequence - expected;
		expected = buffer.sequence + 1;
		wrong += buffer.flags & V4L2_BUF_FLAG_ERROR ||
			 memcmp(image.maps[buffer.index], wanted, image.length);
		/* A buffer that the core leaves untouched must not pass next time. */
		memset(image.maps[buffer.index], UNWRITTEN, image.length);
		ret = give(&image, buffer.index);
	}
	munmap(wanted, image.length);
	say_number("lost", lost);
	say_number("wrong", wrong);
	return ret;
}

/* poll MILLISECONDS */
static int command_poll(const char *args)
{
	struct pollfd wait = { .fd = image.fd, .events = POLLIN };
	int ret = poll(&wait, 1, atoi(args));

	say_number("revents", wait.revents);
	return ret < 0 ? -errno : 0;
}

static void ignore(int signal)
{
}

/* alarm MILLISECONDS: a signal that interrupts whatever runs then */
static int command_alarm(const char *args)
{
	struct itimerval timer = { .it_value = { atoi(args) / 1000, atoi(args) % 1000 * 1000 } };
	struct sigaction action = { .sa_handler = ignore };

	sigaction(SIGALRM, &action, NULL);
	return setitimer(ITIMER_REAL, &timer, NULL) ? -errno : 0;
}

/* touch: read every mapped buffer */
static int command_touch(const char *args)
{
	long sum = 0;

	for (uint32_t i = 0; i < image.count; i++)
		for (uint32_t at = 0; at < image.length; at += 4096)
			sum += ((uint8_t *)image.maps[i])[at];
	say_number("sum", sum);
	return 0;
}

const struct command stream_commands[] = {
	{ "buffers", command_buffers }, { "metadata", command_metadata },
	{ "queue", command_queue }, { "on", command_on }, { "off", command_off },
	{ "close", command_close }, { "frame", command_frame }, { "same", command_same },
	{ "poll", command_poll }, { "alarm", command_alarm }, { "touch", command_touch },
	{ "exhaust", command_exhaust }, { "release", command_release },
	{ "create", command_create }, { "cached", command_cached },
	{ "read_frame", command_read_frame }, { }
};
