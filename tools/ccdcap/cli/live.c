// SPDX-License-Identifier: GPL-2.0
/* ccdcap live: the camera in a browser. The folder live has the page and its server. */
#include <signal.h>
#include <unistd.h>

#include "base/parse.h"
#include "live/capture.h"
#include "live/listener.h"
#include "live/server.h"

#define DEFAULT_PORT	8080
#define FIRST_SECONDS	0.02

enum { LISTEN, PORT, DEVICE, EXPOSURE, GAIN, BINNING, QUIET };

static const struct flag flags[] = {
	[LISTEN] = { "listen", 'l', "ADDRESS", "an address, a name or 'all' (default: loopback)" },
	[PORT] = { "port", 'p', "PORT", "the TCP port (default: 8080), or 0 for any free one" },
	[DEVICE] = DEVICE_FLAG,
	[EXPOSURE] = { "exposure", 'e', "TIME", "1/250, 20ms, 1m30s or auto (default)" },
	[GAIN] = { "gain", 'g', "GAIN", "the front end's code, or decibels as in 12dB" },
	[BINNING] = { "binning", 0, "CxR", "1x1 (default), 1x2, 1x4 or 2x2; 2 is 2x2" },
	[QUIET] = QUIET_FLAG,
	{ 0 }
};

static int choose_first(const struct arguments *arguments, struct view *view)
{
	view->choices = (struct choices){
		.automatic = true, .exposure = FIRST_SECONDS, .gain = view->limits.sensor.gain,
		.sky = flag_value(arguments, "sky"),
	};
	for (int flag = EXPOSURE; flag <= BINNING; flag++)
		if (arguments->values[flag] && choices_set(&view->choices, &view->limits,
							   flags[flag].name,
							   arguments->values[flag]))
			return fail("--%s", failure());
	return 0;
}

static enum exit_status serve(const struct arguments *arguments, struct capture *capture,
			      struct server *server, int listener)
{
	if (capture_open(capture, arguments->values[DEVICE]))
		return STATUS_FAILED;
	if (choose_first(arguments, capture->view))
		return STATUS_USAGE;
	if (server_start(server, listener))
		return STATUS_FAILED;
	if (!arguments->values[QUIET])
		listener_announce(listener);
	capture_run(capture);
	server_stop(server);
	return STATUS_OK;
}

static enum exit_status run(const struct arguments *arguments)
{
	struct view view;
	struct capture capture = { .view = &view, .automatic.longest = AUTO_LONGEST_SECONDS };
	struct server server = { &view, arguments->values[LISTEN] ?: LISTEN_LOOPBACK, NULL };
	int port = DEFAULT_PORT, listener;
	enum exit_status status;

	if (arguments->values[PORT] && parse_int(arguments->values[PORT], 0, UINT16_MAX, &port)) {
		fail_flag(arguments, PORT);
		return STATUS_USAGE;
	}
	if (look_request_parse(arguments, &capture.request))
		return STATUS_USAGE;
	capture.meters_brightness = flag_value(arguments, "brightness");

	/* A closed pipe must not keep the camera from getting its settings back. */
	signal(SIGPIPE, SIG_IGN);
	listener = listener_open(server.name, port);
	if (listener < 0 || view_open(&view))
		return STATUS_FAILED;
	status = serve(arguments, &capture, &server, listener);
	capture_close(&capture);
	view_close(&view);
	return status;
}

COMMAND(live) = {
	.name = "live",
	.synopsis = "[OPTION]...",
	.summary = "Show the camera in a browser, for aiming and focusing",
	.flags = flags,
	.shared_flags = { look_flags },
	.run = run,
};
