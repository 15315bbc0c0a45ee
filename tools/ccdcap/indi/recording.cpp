// SPDX-License-Identifier: GPL-2.0
#include <cstring>
#include <indiutility.h>
#include <unistd.h>

#include "recording.hpp"
#include "upload.hpp"

extern "C" {
#include "base/memory.h"
#include "formats/files.h"
}

namespace {

enum { RECORD_FILE_DIR, RECORD_FILE_NAME };
enum { RECORD_DURATION, RECORD_FRAME_TOTAL };

std::string expand(std::string name, const std::string &filter)
{
	const time_t now = time(nullptr);
	struct tm utc;

	gmtime_r(&now, &utc);
	INDI::replace_all(name, "_D_", INDI::format_time(utc, "%F"));
	INDI::replace_all(name, "_H_", INDI::format_time(utc, "%H-%M-%S"));
	INDI::replace_all(name, "_T_", INDI::format_time(utc, "%F@%H-%M-%S"));
	if (!filter.empty())
		INDI::replace_all(name, "_F_", filter);
	INDI::replace_all(name, ":", "-");
	return name;
}

} // namespace

int Recording::open(Length length, const std::string &filter)
{
	std::string folder = expand(text("RECORD_FILE", RECORD_FILE_DIR), filter);

	if (prepareFolder(folder))
		return -1;
	std::string path = folder + "/" + expand(text("RECORD_FILE", RECORD_FILE_NAME), filter);

	if (!ser_is_named(path.c_str()))
		path += ".ser";
	if (file_check_writable(path.c_str()))
		return -1;
	m_ser = {};
	copy_text(m_ser.path, sizeof(m_ser.path), path.c_str());
	LOGF_INFO("Record file is %s", m_ser.path);
	m_length = length;
	m_start = std::chrono::steady_clock::now();
	return 0;
}

int Recording::add(const struct frame &frame, const uint8_t *srgb)
{
	// INDI replaces a file of the same name. Until there is a frame, it can stay.
	if (!m_ser.count)
		unlink(m_ser.path);
	return srgb ? ser_add_srgb(&m_ser, &frame, srgb) : ser_add(&m_ser, &frame, nullptr);
}

bool Recording::isComplete() const
{
	const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - m_start;
	auto &options = numbers("RECORD_OPTIONS");

	if (m_length == DURATION)
		return taken.count() >= options.at(RECORD_DURATION)->getValue();
	return m_length == FRAMES && m_ser.count >= options.at(RECORD_FRAME_TOTAL)->getValue();
}

int Recording::close()
{
	if (!isOpen())
		return 0;
	m_length = OFF;
	return ser_close(&m_ser);
}
