// SPDX-License-Identifier: GPL-2.0
#include "level-property.hpp"

LevelProperty::LevelProperty(INDI::DefaultDevice &device, const char *member, const char *label,
			     struct imager &imager, struct level &level) :
	Part(device), m_name(std::string("CCD_") + member), m_label(label), m_imager(imager),
	m_level(level)
{
	m_property[0].fill(member, label, "%.f", 0, 0, 1, 0);
}

void LevelProperty::define(bool sameCamera)
{
	m_chosen = m_chosen && sameCamera &&
		   !imager_set_level(&m_imager, &m_level, m_property[0].getValue());
	m_property[0].setMinMax(m_level.lowest, m_level.highest);
	m_property[0].setValue(m_level.value);
	m_property.fill(getDeviceName(), m_name.c_str(), m_label, MAIN_CONTROL_TAB, IP_RW, 0,
			IPS_IDLE);
	m_device.defineProperty(m_property);
}

void LevelProperty::save(FILE *file) const
{
	// Until a camera has given it a range, its zero means nothing.
	if (m_property[0].getMax())
		m_property.save(file);
}

bool LevelProperty::set(int value)
{
	int error = imager_set_level(&m_imager, &m_level, value);

	m_chosen = true;
	m_property[0].setValue(m_level.value);
	return answer(m_property, error);
}

void LevelProperty::refresh()
{
	if (m_property[0].getValue() == m_level.value)
		return;
	LOGF_INFO("Another program set %s to %d.", m_name.c_str(), m_level.value);
	m_chosen = false;
	m_property[0].setValue(m_level.value);
	show(m_property, IPS_OK);
}
