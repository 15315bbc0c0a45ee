/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Saves and sends pictures as UPLOAD_MODE says. libindi's own upload ignores
 * failed writes, and reads the properties from a thread while clients change them.
 */
#ifndef CCDCAP_UPLOAD_HPP
#define CCDCAP_UPLOAD_HPP

#include <future>

#include "part.hpp"
#include "picture-file.hpp"

/* Puts the home folder for _HOME_ or nothing, and creates what is missing. */
int prepareFolder(std::string &folder);

class Upload : Part {
public:
	using Part::Part;

	/* The clients get the picture even if it could not be saved. */
	int deliver(PictureFile picture);

private:
	int save(const PictureFile &picture);
	int send(PictureFile picture);

	std::future<void> m_sending;
};

#endif
