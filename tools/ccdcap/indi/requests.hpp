/* SPDX-License-Identifier: GPL-2.0 */
/* Clients' requests, checked against their property before anything acts on them. */
#ifndef CCDCAP_REQUESTS_HPP
#define CCDCAP_REQUESTS_HPP

#include <indiproperty.h>
#include <vector>

/* Every member, in the property's order. What the client left out stays as it is. */
struct NumberRequest {
	std::vector<double> values;
	std::vector<char *> names;

	int parse(INumberVectorProperty &property, const double given[], char *members[],
		  int count);
};

/* Returns the member of a one-of-many switch that the client wants on, or fails. */
int chosenSwitch(const ISwitchVectorProperty &property, const ISState states[], char *members[],
		 int count);
void turnOn(ISwitchVectorProperty &property, int member);

#endif
