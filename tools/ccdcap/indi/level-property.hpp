/* SPDX-License-Identifier: GPL-2.0 */
/* CCD_GAIN or CCD_OFFSET, which shows what the next frame gets. */
#ifndef CCDCAP_LEVEL_PROPERTY_HPP
#define CCDCAP_LEVEL_PROPERTY_HPP

#include <indipropertynumber.h>

#include "capture.hpp"
#include "part.hpp"

class LevelProperty : Part {
public:
	/* The property is CCD_ and then @member. @level is one of @imager's. */
	LevelProperty(INDI::DefaultDevice &device, const char *member, const char *label,
		      struct imager &imager, struct level &level);

	/* On the @sameCamera as before, it keeps what a client chose. */
	void define(bool sameCamera);
	void remove() { m_device.deleteProperty(m_name.c_str()); }
	void save(FILE *file) const;

	bool isNamed(const std::string &name) const { return m_name == name; }
	bool set(int value);
	/* Shows another program's change. */
	void refresh();

private:
	const std::string m_name;
	const char *const m_label;
	struct imager &m_imager;
	struct level &m_level;
	/* The value is a client's, and not one that the camera came with. */
	bool m_chosen = false;
	INDI::PropertyNumber m_property{1};
};

#endif
