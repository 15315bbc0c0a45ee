// SPDX-License-Identifier: GPL-2.0
#include <cstring>
#include <dirent.h>
#include <indiutility.h>
#include <thread>
#include <unistd.h>

#include "upload.hpp"

extern "C" {
#include "formats/files.h"
}

namespace {

constexpr std::chrono::seconds SEND_PATIENCE(5);

enum { UPLOAD_DIR, UPLOAD_PREFIX };

// As libindi counts: by the number after the last underscore, in names with the same stem
long lastNumber(const std::string &folder, std::string stem)
{
	DIR *entries = opendir(folder.c_str());
	long last = 0;

	if (!entries)
		return 0;
	INDI::replace_all(stem, "_ISO8601", "");
	INDI::replace_all(stem, "_XXX", "");
	while (const struct dirent *entry = readdir(entries)) {
		const char *underscore = strrchr(entry->d_name, '_');
		long number = underscore ? atol(underscore + 1) : 0;

		if (strstr(entry->d_name, stem.c_str()) && number < INT_MAX)
			last = std::max(last, number);
	}
	closedir(entries);
	return last;
}

std::string expandPrefix(std::string prefix, long number, bool milliseconds)
{
	struct timespec now;
	struct tm local;
	char digits[24], fraction[24];

	clock_gettime(CLOCK_REALTIME, &now);
	localtime_r(&now.tv_sec, &local);
	snprintf(digits, sizeof(digits), "%03ld", number);
	snprintf(fraction, sizeof(fraction), ".%03ld", now.tv_nsec / 1000000);
	INDI::replace_all(prefix, "XXX", digits);
	INDI::replace_all(prefix, "ISO8601",
			  INDI::format_time(local, "%FT%H-%M-%S") + (milliseconds ? fraction : ""));
	return prefix;
}

// Only a name with neither a number nor a time in it replaces an earlier picture.
std::string nextPath(const std::string &folder, const std::string &prefix,
		     const std::string &extension)
{
	const bool varies = expandPrefix(prefix, 0, false) != prefix;
	long number = lastNumber(folder, prefix);
	std::string path = folder + "/" + expandPrefix(prefix, ++number, false) + extension;

	while (varies && !access(path.c_str(), F_OK))
		path = folder + "/" + expandPrefix(prefix, ++number, true) + extension;
	return path;
}

int writePicture(FILE *file, const void *context)
{
	const auto &bytes = static_cast<const PictureFile *>(context)->bytes;

	return fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size() ?
		       0 : fail("%s", strerror(errno));
}

void sendBlob(const std::string &device, PictureFile picture, size_t plainSize)
{
	IBLOBVectorProperty property;
	IBLOB blob;

	IUFillBLOB(&blob, "CCD1", "", picture.extension.c_str());
	IUFillBLOBVector(&property, &blob, 1, device.c_str(), "CCD1", "", "", IP_RO, 60, IPS_OK);
	blob.blob = picture.bytes.data();
	blob.bloblen = picture.bytes.size();
	// Clients unpack .z into this many bytes, and indiserver 1.9.9 passes on no more.
	blob.size = std::max(picture.bytes.size(), picture.extension == ".bin.z" ? plainSize : 0);
	IDSetBLOB(&property, nullptr);
}

} // namespace

int prepareFolder(std::string &folder)
{
	const char *home = getenv("HOME") ?: ".";

	if (folder.empty())
		folder = home;
	INDI::replace_all(folder, "_HOME_", home);
	return INDI::mkpath(folder, 0755) ? fail_errno(folder.c_str()) : 0;
}

int Upload::save(const PictureFile &picture)
{
	std::string folder = text("UPLOAD_SETTINGS", UPLOAD_DIR);
	auto &saved = texts("CCD_FILE_PATH");

	if (prepareFolder(folder))
		return -1;
	const std::string path =
		nextPath(folder, text("UPLOAD_SETTINGS", UPLOAD_PREFIX), picture.extension);

	if (file_write(path.c_str(), writePicture, &picture))
		return -1;
	LOGF_INFO("Image saved to %s", path.c_str());
	saved.at(0)->setText(path);
	show(saved, IPS_OK);
	return 0;
}

/*
 * libindi sends a BLOB only once the server has acknowledged the one before. On
 * the event loop's thread it would wait for that without reading, and any other
 * thread reads the loop's input by itself. So another sends while the loop waits.
 */
int Upload::send(PictureFile picture)
{
	const size_t plainSize = picture.bytes.size();

	if (isOn("CCD_COMPRESSION", "INDI_ENABLED") && picture.compress())
		return -1;
	if (m_sending.valid() && m_sending.wait_for(SEND_PATIENCE) != std::future_status::ready)
		return fail("the INDI server takes no more pictures");

	// Detached, since libindi calls exit() on that thread if the server has gone
	std::packaged_task<decltype(sendBlob)> task(sendBlob);

	m_sending = task.get_future();
	std::thread(std::move(task), std::string(getDeviceName()), std::move(picture), plainSize)
		.detach();
	m_sending.wait_for(SEND_PATIENCE);
	return 0;
}

int Upload::deliver(PictureFile picture)
{
	const int error = isOn("UPLOAD_MODE", "UPLOAD_CLIENT") ? 0 : save(picture);

	if (!isOn("UPLOAD_MODE", "UPLOAD_LOCAL") && send(std::move(picture)))
		return -1;
	return error;
}
