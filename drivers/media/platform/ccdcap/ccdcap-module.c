// SPDX-License-Identifier: GPL-2.0
/* This module holds the nodes, which every receiver uses, and the AXI one. */
#include <linux/module.h>

#include "ccdcap-axi.h"
#include "ccdcap.h"

static int __init ccdcap_init(void)
{
	int ret;

	ccdcap_debug_init();
	ret = platform_driver_register(&ccdcap_axi_driver);
	if (ret)
		ccdcap_debug_exit();
	return ret;
}
module_init(ccdcap_init);

static void __exit ccdcap_exit(void)
{
	platform_driver_unregister(&ccdcap_axi_driver);
	ccdcap_debug_exit();
}
module_exit(ccdcap_exit);

MODULE_DESCRIPTION("The ccdcap video nodes and AXI capture core");
MODULE_LICENSE("GPL");
