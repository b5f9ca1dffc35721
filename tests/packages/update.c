/* On Windows, does what the add-on's loader does across an update: it loads a copy of the DLL, has the original
 * replaced, and loads a copy of that while the first still works. */
#include <stdio.h>
#include <windows.h>

#include <texgraft.h>

#define CHECK(condition) if (!(condition)) return printf("Line %d: not so: %s\n", __LINE__, #condition), 1

static int works(HMODULE library)
{
    tg_status (*create)(const char *, tg_job *) = (void *)GetProcAddress(library, "tg_create");
    tg_status (*start)(tg_job) = (void *)GetProcAddress(library, "tg_start");
    tg_status (*wait)(tg_job, double) = (void *)GetProcAddress(library, "tg_wait");
    tg_job job;
    /* Without a sample, the job's thread throws. */
    return create("quilt", &job) == TG_OK && start(job) == TG_OK && wait(job, -1) == TG_REFUSED;
}

int main(int count, char **arguments)
{
    CHECK(count == 2 && CopyFileA(arguments[1], "installed.dll", FALSE));
    CHECK(CopyFileA("installed.dll", "first.dll", FALSE));
    HMODULE first = LoadLibraryA("first.dll");
    CHECK(first && works(first));
    CHECK(!CopyFileA(arguments[1], "first.dll", FALSE));

    CHECK(DeleteFileA("installed.dll") && CopyFileA(arguments[1], "installed.dll", TRUE));
    CHECK(CopyFileA("installed.dll", "second.dll", FALSE));
    HMODULE second = LoadLibraryA("second.dll");
    CHECK(second && second != first && works(second) && works(first));
    return 0;
}
