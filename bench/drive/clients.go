package drive

import "net/http"

// Client returns the headers that a program sends of its own accord.
type Client func(method string) http.Header

// Curl is curl without options.
func Curl(string) http.Header {
	return http.Header{"User-Agent": {"curl/8.14.1"}, "Accept": {"*/*"}}
}

// Axios is axios under Node.
func Axios(string) http.Header {
	return http.Header{
		"Accept":          {"application/json, text/plain, */*"},
		"User-Agent":      {"axios/1.13.2"},
		"Accept-Encoding": {"gzip, compress, deflate, br"},
		"Connection":      {"keep-alive"},
	}
}

// Chrome is a German user's browser that follows a link, or sends a form, within the site.
// Its fetch sends a shorter Accept, so this is the harder case.
func Chrome(method string) http.Header {
	h := http.Header{
		"Connection":                {"keep-alive"},
		"Sec-Ch-Ua":                 {`"Chromium";v="142", "Google Chrome";v="142", "Not_A Brand";v="99"`},
		"Sec-Ch-Ua-Mobile":          {"?0"},
		"Sec-Ch-Ua-Platform":        {`"Windows"`},
		"Upgrade-Insecure-Requests": {"1"},
		"User-Agent":                {"Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/142.0.0.0 Safari/537.36"},
		"Accept":                    {"text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,image/webp,image/apng,*/*;q=0.8,application/signed-exchange;v=b3;q=0.7"},
		"Sec-Fetch-Site":            {"same-origin"},
		"Sec-Fetch-Mode":            {"navigate"},
		"Sec-Fetch-User":            {"?1"},
		"Sec-Fetch-Dest":            {"document"},
		"Referer":                   {"http://example.com/"},
		"Accept-Encoding":           {"gzip, deflate, br, zstd"},
		"Accept-Language":           {"de-DE,de;q=0.9,en-US;q=0.8,en;q=0.7"},
	}
	if method != http.MethodGet {
		h.Set("Origin", "http://example.com")
		h.Set("Cache-Control", "max-age=0")
	}
	return h
}
