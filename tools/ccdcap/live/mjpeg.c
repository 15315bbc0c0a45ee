// SPDX-License-Identifier: GPL-2.0
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "mjpeg.h"

#define BLOCK_SIZE	32768
#define SEPARATOR	"--" MJPEG_BOUNDARY "\r\n"

/* @part holds the picture numbered @still, of which @sent bytes are gone. */
struct viewer {
	struct view *view;
	struct MHD_Connection *connection;
	unsigned int still;
	char *part;
	size_t size;
	size_t sent;
};

static bool has_hung_up(struct MHD_Connection *connection)
{
	struct pollfd client = {
		MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
		POLLRDHUP, 0,
	};

	return poll(&client, 1, 0) > 0;
}

/* A browser shows a picture when it sees the separator after it, so that comes at once. */
static bool copy_part(struct viewer *viewer)
{
	const struct still *still = &viewer->view->still;
	FILE *part;

	free(viewer->part);
	viewer->part = NULL;
	part = open_memstream(&viewer->part, &viewer->size);
	if (!part)
		return false;
	fprintf(part, "%sContent-Type: image/jpeg\r\nContent-Length: %zu\r\n\r\n",
		viewer->still ? "" : SEPARATOR, still->jpeg_size);
	fwrite(still->jpeg, still->jpeg_size, 1, part);
	fputs("\r\n" SEPARATOR, part);
	viewer->still = viewer->view->stills;
	viewer->sent = 0;
	return !(ferror(part) | fclose(part));
}

static bool next_part(struct viewer *viewer)
{
	struct MHD_Connection *connection = viewer->connection;
	struct view *view = viewer->view;
	unsigned int timeout;
	bool copied;

	/* The wait for a long exposure is not the client's idleness. */
	timeout = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_TIMEOUT)
			->connection_timeout;
	MHD_set_connection_option(connection, MHD_CONNECTION_OPTION_TIMEOUT, 0U);

	view_lock(view);
	while (view->stills == viewer->still && !view->closing && !has_hung_up(connection))
		view_wait(view, &view->stills, viewer->still);
	copied = view->stills != viewer->still && copy_part(viewer);
	view_unlock(view);

	MHD_set_connection_option(connection, MHD_CONNECTION_OPTION_TIMEOUT, timeout);
	return copied;
}

static ssize_t read_block(void *context, uint64_t position, char *block, size_t room)
{
	struct viewer *viewer = context;
	size_t length;

	if (viewer->sent == viewer->size && !next_part(viewer))
		return MHD_CONTENT_READER_END_OF_STREAM;
	length = viewer->size - viewer->sent < room ? viewer->size - viewer->sent : room;
	memcpy(block, viewer->part + viewer->sent, length);
	viewer->sent += length;
	return length;
}

static void free_viewer(void *context)
{
	struct viewer *viewer = context;

	free(viewer->part);
	free(viewer);
}

struct MHD_Response *mjpeg_response(struct view *view, struct MHD_Connection *connection)
{
	struct viewer *viewer = allocate(sizeof(*viewer));
	struct MHD_Response *response;

	if (!viewer)
		return NULL;
	*viewer = (struct viewer){ .view = view, .connection = connection };
	response = MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, BLOCK_SIZE, read_block,
						     viewer, free_viewer);
	if (!response) {
		free(viewer);
		return NULL;
	}
	/* Simple players do not understand chunks. */
	MHD_set_response_options(response, MHD_RF_HTTP_VERSION_1_0_ONLY, MHD_RO_END);
	return response;
}
