// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>

#include "base/memory.h"
#include "formats/files.h"
#include "guard.h"
#include "mjpeg.h"
#include "server.h"

#define MAX_CONNECTIONS		64U
#define MAX_FROM_ONE_ADDRESS	32U
#define MAX_STREAMS		8
#define MAX_DOWNLOADS		4
/* For a request's header and the answer's together */
#define CONNECTION_BYTES	((size_t)16384)
#define STACK_BYTES		((size_t)512 << 10)
#define IDLE_SECONDS		20U

#define TEXT			"text/plain; charset=utf-8"
#define POLICY			"default-src 'self'; img-src 'self' data:; frame-ancestors 'none'"

/* The Makefile turns the page's files into lists of bytes. */
static const unsigned char page_html[] = {
#include "page.html.inc"
};

static const unsigned char page_css[] = {
#include "page.css.inc"
};

static const unsigned char page_js[] = {
#include "page.js.inc"
};

/* A route's function fills @body, and may fill @file_name. */
struct request {
	struct view *view;
	struct MHD_Connection *connection;
	FILE *body;
	char file_name[2 * FRAME_TEXT_SIZE + sizeof("-.fits")];
};

/**
 * struct route - a resource
 * @path: its address
 * @type: its media type
 * @method: GET, which allows HEAD too, or POST
 * @text: its content, if that is fixed
 * @size: the length of @text
 * @write: makes its content, under the view's lock. Returns an HTTP status, and
 *	with an error leaves the reason in failure().
 * @most: how many clients may have it at once, or zero for any number
 * @clients: how many do
 *
 * The MJPEG stream has neither @text nor @write.
 */
struct route {
	const char *path;
	const char *type;
	const char *method;
	const unsigned char *text;
	size_t size;
	unsigned int (*write)(struct request *request);
	int most;
	atomic_int clients;
};

static unsigned int write_status(struct request *request)
{
	const char *after = MHD_lookup_connection_value(request->connection,
							MHD_GET_ARGUMENT_KIND, "after");

	if (after)
		view_wait(request->view, &request->view->serial, strtoul(after, NULL, 10));
	view_write_status(request->view, request->body);
	return MHD_HTTP_OK;
}

struct trial {
	const struct limits *limits;
	struct choices choices;
	int error;
};

static enum MHD_Result try_setting(void *context, enum MHD_ValueKind kind, const char *name,
				   const char *text)
{
	struct trial *trial = context;

	trial->error = choices_set(&trial->choices, trial->limits, name, text ?: "");
	return trial->error ? MHD_NO : MHD_YES;
}

/* A request changes all of its settings or none. */
static unsigned int change_settings(struct request *request)
{
	struct view *view = request->view;
	struct trial trial = { .limits = &view->limits, .choices = view->choices };

	MHD_get_connection_values(request->connection, MHD_GET_ARGUMENT_KIND, try_setting, &trial);
	if (trial.error)
		return MHD_HTTP_BAD_REQUEST;
	view->choices = trial.choices;
	view->choices.change++;
	eventfd_write(view->chosen, 1);
	view_announce(view);
	view_write_status(view, request->body);
	return MHD_HTTP_OK;
}

static unsigned int no_frame_yet(void)
{
	fail("the first frame has not come yet");
	return MHD_HTTP_SERVICE_UNAVAILABLE;
}

static unsigned int write_picture(struct request *request)
{
	const struct still *still = &request->view->still;

	if (!request->view->stills)
		return no_frame_yet();
	fwrite(still->jpeg, still->jpeg_size, 1, request->body);
	return MHD_HTTP_OK;
}

static unsigned int write_frame(struct request *request)
{
	const struct frame *frame = &request->view->still.frame;
	char *name = request->file_name;

	if (!request->view->stills)
		return no_frame_yet();
	snprintf(name, sizeof(request->file_name), "%s-%s", frame->sensor, frame->date);
	for (; *name; name++)
		if (!isalnum((unsigned char)*name))
			*name = '-';
	strcpy(name, ".fits");
	return save_fits(request->body, frame) ? MHD_HTTP_INTERNAL_SERVER_ERROR : MHD_HTTP_OK;
}

#define FIXED(array)	.text = array, .size = sizeof(array)

static struct route routes[] = {
	{ "/", "text/html; charset=utf-8", "GET", FIXED(page_html) },
	{ "/page.css", "text/css", "GET", FIXED(page_css) },
	{ "/page.js", "text/javascript", "GET", FIXED(page_js) },
	{ "/status", "application/json", "GET", .write = write_status },
	{ "/settings", "application/json", "POST", .write = change_settings },
	{ "/picture.jpg", "image/jpeg", "GET", .write = write_picture },
	{ "/frame.fits", "image/fits", "GET", .write = write_frame, .most = MAX_DOWNLOADS },
	{ "/stream.mjpg", MJPEG_TYPE, "GET", .most = MAX_STREAMS },
};

static enum MHD_Result respond(struct MHD_Connection *connection, unsigned int status,
			       const char *type, struct MHD_Response *response)
{
	enum MHD_Result result;

	if (!response)
		return MHD_NO;
	MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, type);
	MHD_add_response_header(response, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
	MHD_add_response_header(response, "Content-Security-Policy", POLICY);
	MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
	/* A page can hide where its request comes from. With this, the browser refuses it. */
	MHD_add_response_header(response, "Cross-Origin-Resource-Policy", "same-origin");
	result = MHD_queue_response(connection, status, response);
	MHD_destroy_response(response);
	return result;
}

/* Answers with the message in failure(). */
static enum MHD_Result refuse(struct MHD_Connection *connection, unsigned int status)
{
	char line[FAILURE_SIZE + 1];
	int length = snprintf(line, sizeof(line), "%s\n", failure());

	return respond(connection, status, TEXT,
		       MHD_create_response_from_buffer(length, line, MHD_RESPMEM_MUST_COPY));
}

static enum MHD_Result answer(struct view *view, struct MHD_Connection *connection,
			      const struct route *route)
{
	struct request request = { .view = view, .connection = connection };
	char disposition[sizeof(request.file_name) + sizeof("attachment; filename=\"\"")];
	struct MHD_Response *response = NULL;
	unsigned int status;
	char *body = NULL;
	size_t size;

	request.body = open_memstream(&body, &size);
	if (!request.body)
		return MHD_NO;
	view_lock(view);
	status = route->write(&request);
	view_unlock(view);

	if (!(ferror(request.body) | fclose(request.body)) && status == MHD_HTTP_OK)
		response = MHD_create_response_from_buffer(size, body, MHD_RESPMEM_MUST_FREE);
	if (!response) {
		free(body);
		return status == MHD_HTTP_OK ? MHD_NO : refuse(connection, status);
	}
	if (*request.file_name) {
		sprintf(disposition, "attachment; filename=\"%s\"", request.file_name);
		MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_DISPOSITION, disposition);
	}
	return respond(connection, status, route->type, response);
}

static struct route *find_route(const char *path)
{
	for (size_t i = 0; i < ARRAY_SIZE(routes); i++)
		if (!strcmp(path, routes[i].path))
			return &routes[i];
	fail("there is no such page");
	return NULL;
}

static bool has_body(struct MHD_Connection *connection)
{
	const char *length = MHD_lookup_connection_value(connection, MHD_HEADER_KIND,
							 MHD_HTTP_HEADER_CONTENT_LENGTH);

	return (length && strcmp(length, "0")) ||
	       MHD_lookup_connection_value(connection, MHD_HEADER_KIND,
					   MHD_HTTP_HEADER_TRANSFER_ENCODING);
}

/* Looks at a request's header. If the request may go on, @admitted gets its route. */
static enum MHD_Result admit(const struct server *server, struct MHD_Connection *connection,
			     const char *path, const char *method, void **admitted)
{
	struct route *route;

	if (guard_check(connection, server->name, !strcmp(path, "/")))
		return refuse(connection, MHD_HTTP_FORBIDDEN);
	route = find_route(path);
	if (!route)
		return refuse(connection, MHD_HTTP_NOT_FOUND);
	if (strcmp(strcmp(method, "HEAD") ? method : "GET", route->method)) {
		fail("%s takes only %s", path, route->method);
		return refuse(connection, MHD_HTTP_METHOD_NOT_ALLOWED);
	}
	if (has_body(connection)) {
		fail("a request has no body here; settings go as in /settings?gain=100");
		return refuse(connection, MHD_HTTP_CONTENT_TOO_LARGE);
	}

	*admitted = route;
	if (route->clients++ >= route->most && route->most) {
		fail("%d clients are reading %s already", route->most, path);
		return refuse(connection, MHD_HTTP_SERVICE_UNAVAILABLE);
	}
	return MHD_YES;
}

/* Called for the header and again for the whole request. An early answer ends the connection. */
static enum MHD_Result on_request(void *context, struct MHD_Connection *connection,
				  const char *path, const char *method, const char *version,
				  const char *upload, size_t *upload_size, void **admitted)
{
	const struct server *server = context;
	const struct route *route = *admitted;

	if (!route)
		return admit(server, connection, path, method, admitted);
	if (route->write)
		return answer(server->view, connection, route);
	if (!route->text)
		return respond(connection, MHD_HTTP_OK, route->type,
			       mjpeg_response(server->view, connection));
	return respond(connection, MHD_HTTP_OK, route->type,
		       MHD_create_response_from_buffer(route->size, (void *)route->text,
						       MHD_RESPMEM_PERSISTENT));
}

static void on_request_end(void *context, struct MHD_Connection *connection, void **admitted,
			   enum MHD_RequestTerminationCode cause)
{
	struct route *route = *admitted;

	if (route)
		route->clients--;
	*admitted = NULL;
}

int server_start(struct server *server, int listener)
{
	const unsigned int flags = MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD |
				   MHD_USE_ITC;

	server->daemon = MHD_start_daemon(flags, 0, NULL, NULL, on_request, server,
					  MHD_OPTION_LISTEN_SOCKET, listener,
					  MHD_OPTION_NOTIFY_COMPLETED, on_request_end, NULL,
					  MHD_OPTION_CONNECTION_LIMIT, MAX_CONNECTIONS,
					  MHD_OPTION_PER_IP_CONNECTION_LIMIT, MAX_FROM_ONE_ADDRESS,
					  MHD_OPTION_CONNECTION_MEMORY_LIMIT, CONNECTION_BYTES,
					  MHD_OPTION_CONNECTION_TIMEOUT, IDLE_SECONDS,
					  MHD_OPTION_THREAD_STACK_SIZE, STACK_BYTES,
					  MHD_OPTION_END);
	return server->daemon ? 0 : fail_errno("the web server");
}

void server_stop(struct server *server)
{
	view_lock(server->view);
	server->view->closing = true;
	view_announce(server->view);
	view_unlock(server->view);
	MHD_stop_daemon(server->daemon);
}
