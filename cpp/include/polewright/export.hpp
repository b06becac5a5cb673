// What a shared build exports. The CMake target defines POLEWRIGHT_SHARED for those who link it.
#pragma once

#ifndef POLEWRIGHT_SHARED
#define POLEWRIGHT_API
#elif !defined(_WIN32)
#define POLEWRIGHT_API __attribute__((visibility("default")))
#elif defined(POLEWRIGHT_EXPORTS)
#define POLEWRIGHT_API __declspec(dllexport)
#else
#define POLEWRIGHT_API __declspec(dllimport)
#endif

// An exception is caught across libraries only if its type is visible. Windows compares names.
#if defined(POLEWRIGHT_SHARED) && !defined(_WIN32)
#define POLEWRIGHT_THROWN POLEWRIGHT_API
#else
#define POLEWRIGHT_THROWN
#endif
