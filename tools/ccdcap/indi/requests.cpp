// SPDX-License-Identifier: GPL-2.0
#include <cmath>
#include <cstring>
#include <indidevapi.h>

#include "requests.hpp"

extern "C" {
#include "base/error.h"
}

// libindi would show a fraction of a pixel, and use the whole number.
static bool isWhole(const INumber &number)
{
	return strstr(number.format, ".0f") || strstr(number.format, ".f");
}

int NumberRequest::parse(INumberVectorProperty &property, const double given[], char *members[],
			 int count)
{
	for (int i = 0; i < property.nnp; i++) {
		values.push_back(property.np[i].value);
		names.push_back(property.np[i].name);
	}
	for (int i = 0; i < count; i++) {
		const INumber *number = IUFindNumber(&property, members[i]);

		if (!number)
			return fail("%s has no %s", property.name, members[i]);
		if (!(given[i] >= number->min && given[i] <= number->max))
			return fail("%s: %s must be from %g to %g", property.name, number->name,
				    number->min, number->max);
		values[number - property.np] = isWhole(*number) ? std::round(given[i]) : given[i];
	}
	return 0;
}

int chosenSwitch(const ISwitchVectorProperty &property, const ISState states[], char *members[],
		 int count)
{
	for (int i = 0; i < count; i++) {
		const ISwitch *member = IUFindSwitch(&property, members[i]);

		if (member && states[i] == ISS_ON)
			return member - property.sp;
		// Scripts also send one of a pair alone, as in COOLER_ON=Off.
		if (member && count == 1 && property.nsp == 2)
			return member == property.sp;
	}
	return fail("%s: choose one of its switches", property.name);
}

void turnOn(ISwitchVectorProperty &property, int member)
{
	IUResetSwitch(&property);
	property.sp[member].s = ISS_ON;
}
