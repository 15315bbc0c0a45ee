/* SPDX-License-Identifier: GPL-2.0 */
/* Every difference between the supported kernels. Mainline would drop this file. */
#ifndef CCDCAP_COMPAT_H
#define CCDCAP_COMPAT_H

#include <kunit/visibility.h>
#include <linux/module.h>
#include <linux/version.h>

#include <media/videobuf2-v4l2.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
#define CCDCAP_VB2_WAIT_OPS		.wait_prepare = vb2_ops_wait_prepare, \
					.wait_finish = vb2_ops_wait_finish,
#define CCDCAP_IMPORT_KUNIT_SYMBOLS	MODULE_IMPORT_NS(EXPORTED_FOR_KUNIT_TESTING)
#else
#define CCDCAP_VB2_WAIT_OPS
#define CCDCAP_IMPORT_KUNIT_SYMBOLS	MODULE_IMPORT_NS("EXPORTED_FOR_KUNIT_TESTING")
#endif

#endif
