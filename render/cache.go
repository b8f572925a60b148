package render

import (
	"maps"
	"strings"
	"sync"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// CachingResolver is a view resolver that keeps the views it has made. Only
// [Templates] and [Cached] make one, so that it can gain methods.
type CachingResolver interface {
	web.ViewResolver
	// Evict removes one view from the cache, in every language, so that the next
	// request for it resolves it again.
	Evict(name string)

	caches()
}

// maxCached bounds a cache whose names or languages may come from clients.
const maxCached = 1024

// maxCachedName is the length of the longest name that such a cache keeps.
const maxCachedName = 1024

// Cached returns a resolver that asks r once for each name and language. It is
// for a resolver whose views are expensive to make and depend on nothing else in
// the request. It keeps up to 1,024 views, and none under Config.Development.
func Cached(r web.ViewResolver) CachingResolver {
	c := &cached{inner: r, views: &viewCache{views: map[viewKey]web.View{}}}
	c.Site = diag.Caller("render.Cached")
	if reflectx.IsNil(r) {
		c.refuse("its resolver is nil; pass one")
	} else if origin, own := component.OriginOf(r); own {
		c.refuse("%s needs no cache; pass it to mvc.New itself", origin.Site.Name)
	}
	return c
}

type cached struct {
	builtin
	inner web.ViewResolver
	views *viewCache
}

type viewKey struct {
	name     string
	language language.Tag
}

// detached returns a copy of k that keeps no request's text alive. A name may be a
// piece of that text, and a tag keeps the text that it was parsed from.
func (k viewKey) detached() viewKey {
	if tag := language.Raw.Make(strings.Clone(k.language.String())); tag == k.language {
		k.language = tag
	}
	k.name = strings.Clone(k.name)
	return k
}

type viewCache struct {
	sync.RWMutex
	views     map[viewKey]web.View
	evictions int // counts the calls of Evict
}

// Order keeps the place in the chain that the inner resolver asks for.
func (c *cached) Order() int {
	if ordered, ok := c.inner.(interface{ Order() int }); ok && len(c.errs) == 0 {
		return ordered.Order()
	}
	return 0
}

func (c *cached) attach(to *renderer) web.ViewResolver {
	if to.development && len(c.errs) == 0 {
		return c.inner
	}
	return c
}

func (c *cached) ResolveView(x *web.Exchange, name string) (web.View, error) {
	key := viewKey{name, x.Locale()}
	cache := c.views
	cache.RLock()
	view, ok := cache.views[key]
	evictions := cache.evictions
	cache.RUnlock()
	if ok {
		return view, nil
	}
	key = key.detached()
	view, err := c.inner.ResolveView(x, key.name) // the view may keep its name
	if reflectx.ErrorOrNil(err) != nil {
		return nil, err
	}
	if len(name) > maxCachedName {
		return view, nil
	}
	cache.Lock()
	defer cache.Unlock()
	if len(cache.views) >= maxCached {
		clear(cache.views)
	}
	// If Evict ran while the view was being resolved, the view may be stale already.
	if evictions == cache.evictions {
		cache.views[key] = view
	}
	return view, nil
}

func (*cached) caches() {}

func (c *cached) Evict(name string) {
	c.views.Lock()
	defer c.views.Unlock()
	c.views.evictions++
	maps.DeleteFunc(c.views.views, func(key viewKey, _ web.View) bool { return key.name == name })
}
