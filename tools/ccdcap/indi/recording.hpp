/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A video's SER file, as the RECORD_ properties describe it. libindi's own recording
 * ignores failed writes, may lose the last frame, and is valid only once closed.
 */
#ifndef CCDCAP_RECORDING_HPP
#define CCDCAP_RECORDING_HPP

#include <chrono>

#include "part.hpp"

extern "C" {
#include "formats/ser.h"
}

class Recording : Part {
public:
	/* The members of RECORD_STREAM */
	enum Length { ENDLESS, DURATION, FRAMES, OFF };

	using Part::Part;
	~Recording() { close(); }

	int open(Length length, const std::string &filter);
	/* @srgb is null for raw frames. */
	int add(const struct frame &frame, const uint8_t *srgb);
	int close();

	bool isOpen() const { return m_length != OFF; }
	bool isComplete() const;

private:
	Length m_length = OFF;
	struct ser m_ser = {};
	std::chrono::steady_clock::time_point m_start;
};

#endif
